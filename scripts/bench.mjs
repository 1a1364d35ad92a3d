// Times whole runs of the command line, and the textbook Benders of ../shared beside them.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { cpus } from 'node:os';

const SHARED = '../shared';
const RUNS = 3;

/** @type {(args: string[]) => {seconds: number, mebibytes: number, stdout: string}} */
function measure(args) {
  const started = performance.now();
  const run = spawnSync(process.execPath, ['--require', './scripts/peak-memory.cjs', ...args], {
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
  });
  if (run.status !== 0) throw new Error(`${args.join(' ')} failed:\n${run.stderr}`);
  return { seconds: (performance.now() - started) / 1000, mebibytes: Number(run.output[3]) / 1024, stdout: run.stdout };
}

/** @type {(name: string, args: string[]) => Row} */
function plan(name, args) {
  const runs = Array.from({ length: RUNS }, () => measure(['dist/gridwright', 'plan', ...args, '--out', 'out/bench', '--quiet']));
  const result = JSON.parse(readFileSync('out/bench/result.json', 'utf8'));
  return {
    name,
    seconds: runs.map((run) => run.seconds).sort((a, b) => a - b)[RUNS >> 1],
    mebibytes: Math.max(...runs.map((run) => run.mebibytes)),
    outcome: `${result.status} ${result.total_cost.toFixed(0)}`,
  };
}

/** @typedef {{name: string, seconds: number, mebibytes: number, outcome: string}} Row */
/** @type {Row[]} */
const rows = ['village', 'outages34'].map((name) => plan(`testcases/${name}`, [`testcases/${name}`]));

const outages = `${SHARED}/cases/bench-outages34`;
let reference = NaN;
if (existsSync(outages)) {
  rows.push(plan('bench-outages34', [outages]), plan('bench-outages34, network_model=ac', [outages, '--set', 'network_model=ac']));
  console.error('Running the reference solver, which takes minutes.');
  const run = measure([`${SHARED}/tools/reference/benders.mjs`, outages]);
  const result = JSON.parse(run.stdout);
  reference = run.seconds;
  rows.push({ ...run, name: 'bench-outages34, reference Benders (B)', outcome: `${result.status} ${result.total_cost.toFixed(0)}` });
} else {
  console.error(`${SHARED} is absent, so its cases and the reference solver are skipped.`);
}

console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.version}; median of ${RUNS} runs, the reference once\n`);
console.log('| Case | Result | Seconds | B / time | Peak MiB |\n|---|---|--:|--:|--:|');
for (const { name, outcome, seconds, mebibytes } of rows) {
  const ratio = name.startsWith('testcases') || Number.isNaN(reference) ? '' : (reference / seconds).toFixed(1);
  console.log(`| ${name} | ${outcome} | ${seconds.toFixed(1)} | ${ratio} | ${mebibytes.toFixed(0)} |`);
}
