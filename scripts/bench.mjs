// Times whole runs of the command line, and the textbook Benders of ../shared beside them.
// With an argument, it runs only the rows whose name holds that text.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { uncertainDay, yearOn55Buses } from './bench-cases.mjs';

const SHARED = '../shared';
const OUT = 'out/bench';
const RUNS = 3;
const LONG_SECONDS = 15;

/** @typedef {{seconds: number, mebibytes: number, stdout: string}} Run */
/** @typedef {{name: string, run: () => Run & {outcome: string}}} Row */

/** @type {(args: string[]) => Run} */
function measure(args) {
  const started = performance.now();
  const run = spawnSync(process.execPath, ['--require', './scripts/peak-memory.cjs', ...args], {
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
  });
  if (run.status !== 0) throw new Error(`${args.join(' ')} failed:\n${run.stderr}`);
  return { seconds: (performance.now() - started) / 1000, mebibytes: Number(run.output[3]) / 1024, stdout: run.stdout };
}

/** @type {(result: {status: string, total_cost: number, bound_kind?: string}) => string} */
const total = (result) => `${result.status} ${result.total_cost.toFixed(0)}${result.bound_kind === 'local' ? ' (local bound)' : ''}`;
/** @type {(file: string) => any} */
const written = (file) => JSON.parse(readFileSync(`${OUT}/${file}`, 'utf8'));

/** @type {(days: {scenarios: number}[]) => string} */
const counts = (days) => `${days.length} × ${days[0].scenarios} scenarios`;

/** @type {(name: string, ...args: string[]) => Row} */
function gridwright(name, ...args) {
  const run = () => {
    const once = () => measure(['dist/gridwright', ...args, '--out', OUT]);
    const runs = [once()];
    while (runs.length < RUNS && runs[0].seconds < LONG_SECONDS) runs.push(once());
    return {
      ...runs.sort((a, b) => a.seconds - b.seconds)[runs.length >> 1],
      mebibytes: Math.max(...runs.map((run) => run.mebibytes)),
      outcome: args[0] === 'scenarios' ? counts(written('scenarios.json').days) : total(written('result.json')),
    };
  };
  return { name, run };
}

const REFERENCE = 'bench-outages34, reference Benders (B)';
const rows = ['village', 'outages34', 'weather'].map((name) => gridwright(`testcases/${name}`, 'plan', `testcases/${name}`));
if (existsSync(SHARED)) {
  const cases = `${SHARED}/cases`;
  const [outages, year, day, year55] = [`${cases}/bench-outages34`, `${cases}/year-britain`, uncertainDay(cases), yearOn55Buses(cases)];
  const reference = () => {
    const run = measure([`${SHARED}/tools/reference/benders.mjs`, outages]);
    return { ...run, outcome: total(JSON.parse(run.stdout)) };
  };
  rows.push(
    gridwright('bench-outages34', 'plan', outages),
    gridwright('bench-outages34 on the AC model', 'plan', outages, '--set', 'network_model=ac'),
    { name: REFERENCE, run: reference },
    gridwright('bench-dispatch55 with one worker', 'plan', `${cases}/bench-dispatch55`, '--set', 'workers=1'),
    ...['bench-dispatch55', 'bench-expand55', 'bench-hosting41', 'bench-value69'].map((name) =>
      gridwright(name, 'plan', `${cases}/${name}`),
    ),
    gridwright('year-britain', 'plan', year),
    ...['k-medoids', 'ds3'].map((method) => gridwright(`365 days by ${method}`, 'scenarios', year, '--set', `day_method=${method}`)),
    ...['k-medoids', 'ds3', 'fast-forward', 'fast-backward'].map((method) =>
      gridwright(`3,000 samples by ${method}`, 'scenarios', day, '--set', `reduction=${method}`),
    ),
    gridwright('replay of a year on 55 buses', 'replay', year55, '--plan', `${year55}/plan.json`),
  );
} else {
  console.error(`${SHARED} is absent, so its cases and the reference solver are skipped.`);
}

const results = rows
  .filter(({ name }) => name.includes(process.argv[2] ?? ''))
  .map(({ name, run }) => {
    console.error(`Running ${name}`);
    return { name, ...run() };
  });
const reference = results.find(({ name }) => name === REFERENCE);

console.log(
  `\n${cpus().length} × ${cpus()[0].model}, Node ${process.version}; median of ${RUNS} runs, or one if it takes over ${LONG_SECONDS} s\n`,
);
console.log('| Run | Result | Seconds | B / time | Peak MiB |\n|---|---|--:|--:|--:|');
for (const { name, outcome, seconds, mebibytes } of results) {
  const ratio = reference ? (reference.seconds / seconds).toFixed(1) : '';
  console.log(`| ${name} | ${outcome} | ${seconds.toFixed(1)} | ${ratio} | ${mebibytes.toFixed(0)} |`);
}
