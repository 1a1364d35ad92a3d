// Bundles the JavaScript glue around dist/gridwright.wasm: the command line, the static site and the single file.
import { execFileSync } from 'node:child_process';
import { chmodSync, copyFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { build } from 'esbuild';

const { resolve } = createRequire(import.meta.url);
const goRoot = execFileSync('go', ['env', 'GOROOT'], { encoding: 'utf8' }).trim();

/** @type {import('esbuild').BuildOptions} */
const common = {
  bundle: true,
  logLevel: 'warning',
  alias: { 'go-runtime': join(goRoot, 'lib/wasm/wasm_exec.js'), 'highs-classic': resolve('highs') },
};

/** @type {import('esbuild').BuildOptions} */
const forNode = { ...common, platform: 'node', format: 'cjs', banner: { js: '#!/usr/bin/env node' } };
await build({ ...forNode, entryPoints: ['wasm/js/cli.mjs'], outfile: 'dist/gridwright' });
await build({ ...forNode, entryPoints: ['wasm/js/go-test.mjs'], outfile: 'out/go-test.cjs', external: ['highs/runtime'] });
chmodSync('dist/gridwright', 0o755);
copyFileSync(resolve('highs/runtime'), 'dist/highs.wasm');
