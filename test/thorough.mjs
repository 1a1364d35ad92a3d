// The options of a test that only `./build.sh test all` runs.
export const thorough = { skip: !process.env.THOROUGH && 'it is slow; run ./build.sh test all' };
