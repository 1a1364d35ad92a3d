import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after, test } from 'node:test';
import loadHighs from 'highs';
import { thorough } from './thorough.mjs';

const SHARED = '../shared';
const skip = !existsSync(SHARED) && `${SHARED} is absent`;
const scratch = mkdtempSync(join(tmpdir(), 'gridwright-'));
after(() => rmSync(scratch, { recursive: true }));

const gridwright = (...args) => spawnSync('dist/gridwright', args, { encoding: 'utf8' });
const resultIn = (out) => JSON.parse(readFileSync(join(out, 'result.json'), 'utf8'));
const verify = (folder, out) => spawnSync('node', [`${SHARED}/tools/verify`, folder, out], { encoding: 'utf8' }).stdout;

for (const name of [
  'check-outages',
  'check-negative-prices',
  'check-yearly',
  'check-mixed',
  'check-impossible',
  'check-value',
  'check-dispatchability',
  'check-forecast',
  'check-lines',
  'check-hosting',
  'bench-outages34',
]) {
  test(`the plan checker holds for ${name}`, { skip }, () => {
    const [folder, out] = [`${SHARED}/cases/${name}`, join(scratch, name)];
    const run = gridwright('plan', folder, '--out', out);
    assert.equal(run.status, resultIn(out).status === 'infeasible' ? 2 : 0, run.stderr);
    assert.match(verify(folder, out), /^holds/);
  });
}

test('the plan checker holds with separate operators', { skip }, () => {
  const [folder, out] = [`${SHARED}/cases/check-outages`, join(scratch, 'separate')];
  assert.equal(gridwright('plan', folder, '--out', out, '--set', 'operators=separate').status, 0);
  assert.match(verify(folder, out), /^holds/);
  assert.equal(resultIn(out).operator_rounds.at(-1).mismatch_kwh, 0);
});

test('threads share the days, and change nothing', { skip }, () => {
  const [one, three] = [1, 3].map((workers) => {
    const out = join(scratch, `workers${workers}`);
    assert.equal(gridwright('plan', `${SHARED}/cases/bench-outages34`, '--out', out, '--set', `workers=${workers}`).status, 0);
    return ['result.json', 'dispatch.csv'].map((file) => readFileSync(join(out, file), 'utf8'));
  });
  assert.ok(one[0] === three[0] && one[1] === three[1]);
});

test('case/ holds the settings that were planned with', () => {
  const out = join(scratch, 'set');
  const run = gridwright('plan', 'testcases/village', '--out', out, '--set', 'years=2', '--set=network_model=linear');
  assert.match(run.stderr, /best plan/);
  assert.equal(resultIn(out).eens_kwh.length, 2);
  assert.equal(gridwright('plan', join(out, 'case'), '--out', join(scratch, 'again')).status, 0);
  assert.equal(resultIn(join(scratch, 'again')).total_cost, resultIn(out).total_cost);
});

test('bad input exits with 1 and writes nothing', () => {
  const [folder, out] = [join(scratch, 'bad'), join(scratch, 'bad-out')];
  cpSync('testcases/village', folder, { recursive: true });
  writeFileSync(join(folder, 'outages.csv'), 'asset,hour,hours\nCost,18,2\n');
  for (const [args, message] of [
    [['plan', folder, '--out', out], /outages.csv, row 2, column "asset".*Did you mean "Coast"/],
    [['check', folder], /outages.csv, row 2/],
    [['plan', 'testcases/village', '--out', out, '--set', 'yeers=3'], /Did you mean "years"/],
    [['plan', 'testcases/village', '--out', out, '--mps', join(scratch, 'x.mps')], /method=direct/],
    [['plan', 'testcases/village'], /--out/],
    [['plan', 'nowhere', '--out', out], /nowhere/],
    [['pan'], /Did you mean "plan"/],
  ]) {
    const run = gridwright(...args);
    assert.equal(run.status, 1);
    assert.match(run.stderr, message);
    assert.equal(existsSync(out), false);
  }
});

test('an impossible case exits with 2, and leaves no dispatch of an earlier plan behind', () => {
  const out = join(scratch, 'impossible');
  gridwright('plan', 'testcases/village', '--out', out, '--set', 'years=1');
  const run = gridwright('plan', 'testcases/village', '--out', out, '--set', 'eens_max_kwh=0', '--set', 'import_max_kw=300');
  assert.equal(run.status, 2);
  assert.match(run.stdout, /import within import_max_kw/);
  assert.equal(existsSync(join(out, 'dispatch.csv')), false);
});

test('check states the hours that each outage implies', () => {
  assert.match(gridwright('check', 'testcases/village').stdout, /Coast, 2 h from 18:00: 2 h a year in years 1 to 4/);
});

test('powerflow prints JSON for a MATPOWER file', { skip }, () => {
  const flow = JSON.parse(gridwright('powerflow', `${SHARED}/data/matpower/case33bw.m`).stdout);
  assert.deepEqual([flow.loss_kw.toFixed(2), flow.v_min_pu.toFixed(4), flow.v_min_bus], ['202.68', '0.9131', '18']);
});

test('the MPS file, solved on its own, has the total as its optimum', async () => {
  const [out, mps] = [join(scratch, 'direct'), join(scratch, 'model.mps')];
  const settings = ['method=direct', 'network_model=linear', 'years=2'].flatMap((setting) => ['--set', setting]);
  assert.equal(gridwright('plan', 'testcases/village', '--out', out, '--mps', mps, ...settings).status, 0);
  const optimum = (await loadHighs()).withModel({ format: 'mps', data: readFileSync(mps) }, (model) => {
    model.options.set({ output_flag: false, mip_rel_gap: 1e-6 });
    model.run();
    return model.getObjectiveValue();
  });
  assert.ok(Math.abs(optimum / resultIn(out).total_cost - 1) < 1e-4, `${optimum}`);
});

test('a measured year plans, and its replay over all days is within 2%', { skip: skip || thorough.skip }, () => {
  const [folder, out, replayed] = [`${SHARED}/cases/year-britain`, join(scratch, 'year'), join(scratch, 'year-replay')];
  assert.equal(gridwright('plan', folder, '--out', out).status, 0);
  assert.match(verify(join(out, 'case'), out), /^holds/);
  assert.equal(gridwright('replay', folder, '--plan', join(out, 'result.json'), '--out', replayed).status, 0);
  assert.ok(Math.abs(resultIn(replayed).total_cost / resultIn(out).total_cost - 1) < 0.02);
});

test('scenarios writes the case that plan would make, and a replay never overwrites its plan', () => {
  const [made, out] = [join(scratch, 'made'), join(scratch, 'weather')];
  assert.match(gridwright('scenarios', 'testcases/weather', '--out', made, '--set', 'years=1').stdout, /Failures of Coast: 6.57 h/);
  assert.equal(gridwright('plan', 'testcases/weather', '--out', out, '--set', 'years=1').status, 0);
  for (const table of ['profiles.csv', 'outages.csv', 'lines.csv', 'settings.csv']) {
    assert.equal(readFileSync(join(made, table), 'utf8'), readFileSync(join(out, 'case', table), 'utf8'));
  }
  assert.equal(gridwright('scenarios', made, '--out', made).status, 1);
  const run = gridwright(
    'replay',
    'testcases/weather',
    '--set',
    'years=1',
    '--plan',
    join(out, 'result.json'),
    '--out',
    out,
    '--fresh',
    '3',
  );
  assert.match(run.stdout, /3 fresh samples/);
  assert.deepEqual([resultIn(out).status, resultIn(join(out, 'replay')).status], ['optimal', 'replayed']);
  assert.match(
    gridwright('assess', 'testcases/weather', '--set', 'years=1', '--out', out, '--seeds', '2', '--counts', '2').stdout,
    /in 2 seeds/,
  );
});
