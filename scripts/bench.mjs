// Prints the benchmark's table; see docs/benchmarks.md.
import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { REFERENCE, rows } from './bench-rows.mjs';
import { METHOD } from './bench-run.mjs';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { skip: { type: 'string' }, 'direct-under': { type: 'string' } },
});
const [wanted, skipped] = [new RegExp(positionals[0] ?? ''), new RegExp(values.skip ?? '^$')];
const directUnder = Number(values['direct-under'] ?? Infinity);

console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.version}; ${METHOD}.\n`);
console.log('| Run | Result | First plan, s | Seconds | Time / B | Direct / time | Peak MiB |\n|---|---|--:|--:|--:|--:|--:|');

/** @type {{study: string, result: import('./bench-rows.mjs').Result, narrowed?: boolean}[]} */
const claims = [];
let referenceSeconds;
for (const { name, run } of rows().filter(({ name }) => wanted.test(name) && !skipped.test(name))) {
  try {
    const { outcome, firstPlan, seconds, mebibytes, claim, direct } = await run();
    if (name === REFERENCE) referenceSeconds = seconds;
    const compared = seconds && seconds < directUnder ? await direct?.() : undefined;
    if (claim) claims.push(claim, ...(compared?.result ? [{ ...claim, result: compared.result }] : []));
    const ratio = seconds && referenceSeconds ? (seconds / referenceSeconds).toPrecision(2) : '';
    const cells = [name, outcome, firstPlan?.toFixed(1), seconds?.toFixed(1), ratio, compared?.ratio, mebibytes?.toFixed(0)];
    console.log(`| ${cells.join(' | ')} |`);
  } catch (error) {
    console.error(`${name}: ${error}`);
    process.exitCode = 1;
  }
}

const ROUNDING = 1e-6;
for (const proof of claims.filter(({ result, narrowed }) => result.bound_kind === 'global' && !narrowed)) {
  for (const { study, result } of claims) {
    if (study === proof.study && result.total_cost < proof.result.lower_bound - ROUNDING * Math.abs(result.total_cost)) {
      console.error(`${study}: a plan of ${result.total_cost} is below a global bound of ${proof.result.lower_bound}.`);
      process.exitCode = 1;
    }
  }
}
