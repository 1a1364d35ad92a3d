// Plans random cases, and sets each beside the reference solver and the plan checker. CASES and SEED pick other cases.
import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { test } from 'node:test';

const TOOLS = '../shared/tools';
const [CASES, SEED] = [Number(process.env.CASES ?? (process.env.THOROUGH ? 30 : 3)), Number(process.env.SEED ?? 1)];
const FOLDER = resolve(`out/random-cases/from-${SEED}`);
const TOLERANCE = 3e-4;

const node = (...args) => spawnSync(process.execPath, args, { encoding: 'utf8', timeout: 40_000 });
const rowsOf = (path) =>
  readFileSync(path, 'utf8')
    .trim()
    .split('\n')
    .map((row) => row.split(','));

// Leaves out what the reference does not know, which is all that its format's page does not name.
function narrow(folder) {
  const format = readFileSync('../shared/FORMAT.md', 'utf8');
  const known = (name) => format.includes(`\`${name}\``);
  const negativePrices = /,-\d/.test(readFileSync(join(folder, 'profiles.csv'), 'utf8'));
  for (const file of readdirSync(folder).filter((file) => file !== 'profiles.csv')) {
    const [header, ...all] = rowsOf(join(folder, file));
    const cell = (row, column) => row[header.indexOf(column)];
    let rows = all;
    if (file === 'settings.csv') {
      // It cannot tell import from export where doing both at once would pay.
      rows = rows.filter(([key]) => known(key) && !(negativePrices && ['export_price_share', 'grid_co2_kg_per_kwh'].includes(key)));
    } else if (!format.includes(`| ${file.replace('.csv', '')} |`)) {
      rmSync(join(folder, file));
      continue;
    }
    // It has one substation, which is never out. The random cases' second is T, and feeds T1.
    rows = rows.filter((row) => !row.some((text) => /^(T|T1|1 T|grid( \w+)?)$/.test(text)));
    // It counts the charging of lines that are not built, and lets them carry power if they have no rating.
    if (header.includes('replaces')) for (const row of rows) row[header.indexOf('rating_kva')] ||= '9000';
    const cleared = (column) => column === 'b_us' && rows.some((row) => cell(row, 'status') === 'candidate');
    const columns = format.match(new RegExp(`^\\| (${file.replace('.csv', '')}|any candidate) \\|.*`, 'gm'))?.join() ?? '';
    const kept = (_, i) => file === 'settings.csv' || (columns.includes(`\`${header[i]}\``) && !cleared(header[i]));
    writeFileSync(join(folder, file), `${[header, ...rows].map((row) => row.filter(kept)).join('\n')}\n`);
  }
}

function compare(t, folder) {
  narrow(folder);
  const [ours, theirs] = [join(folder, 'ours'), join(folder, 'theirs')];
  const run = node('dist/gridwright', 'plan', folder, '--out', ours, '--quiet', '--set', 'alternatives=no');
  assert.ok(run.status !== null && !run.stderr.includes('panic'), run.stderr);
  if (run.status === 1) return t.skip(`without what the reference lacks, ${run.stderr}`);
  const own = JSON.parse(readFileSync(join(ours, 'result.json'), 'utf8'));
  const answer = node(`${TOOLS}/reference/solve.mjs`, folder, '--out', theirs, 'time_limit_s=10');
  if (answer.status !== 0) return t.skip(`the reference gives no answer: ${answer.stderr.match(/\w*Error.*/) ?? 'it timed out'}`);
  const other = JSON.parse(answer.stdout);
  const said = `we have ${own.status} ${own.total_cost} (${own.bound_kind} ${own.lower_bound}), the reference ${other.status} ${other.total_cost}`;
  t.diagnostic(said);

  if (own.total_cost !== null) {
    const faults = node(`${TOOLS}/verify`, folder, ours).stdout.trim().split('\n');
    // The checker leaves sheds below 0.01 kW out of the unserved energy.
    assert.deepEqual(
      faults.filter((line) => !/^(holds|status is stopped|the gap is|eens_kwh: replay gives 0\.0 )/.test(line)),
      [],
    );
    // It says that too when its time ends before its first plan.
    if (other.status === 'infeasible') return t.skip('the reference finds no plan, but ours holds');
    assert.ok(own.total_cost >= other.lower_bound - TOLERANCE * Math.abs(own.total_cost), said);
  }
  // Its AC model is a relaxation, so its plan counts only if it can be run.
  const linear = /network_model,linear/.test(readFileSync(join(folder, 'settings.csv'), 'utf8'));
  if (other.status === 'infeasible' || !(linear || node(`${TOOLS}/verify`, folder, theirs).status === 0)) return;
  assert.ok(own.total_cost !== null && own.total_cost <= other.total_cost + TOLERANCE * Math.abs(other.total_cost), said);
}

test('random cases agree with the reference', { skip: !existsSync(TOOLS) && `${TOOLS} is absent` }, async (t) => {
  rmSync(FOLDER, { recursive: true, force: true });
  const write = ['-run', 'RandomCasesCanBeRead', '-count', '1', '-args', '-cases', CASES, '-seed', SEED, '-keep', FOLDER].map(String);
  execFileSync('go', ['test', '-exec', `node ${resolve('out/go-test.cjs')}`, './internal/core/planner', ...write], {
    env: { ...process.env, GOOS: 'js', GOARCH: 'wasm' },
  });
  for (let seed = SEED; seed < SEED + CASES; seed++) await t.test(`seed ${seed}`, (t) => compare(t, join(FOLDER, String(seed))));
});
