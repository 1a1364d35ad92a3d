import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after, test } from 'node:test';

const CASE33 = '../shared/data/matpower/case33bw.m';
const skip = !existsSync(CASE33) && '../shared is absent';
const scratch = mkdtempSync(join(tmpdir(), 'gridwright-'));
after(() => rmSync(scratch, { recursive: true }));

const gridwright = (...args) => spawnSync('dist/gridwright', args, { encoding: 'utf8' });
const read = (...path) => readFileSync(join(scratch, ...path), 'utf8');

function succeed(...args) {
  const run = gridwright(...args);
  assert.equal(run.status, 0, run.stderr);
  return run.stdout;
}

function writeCase(name, tables) {
  mkdirSync(join(scratch, name));
  for (const [table, rows] of Object.entries(tables)) {
    writeFileSync(join(scratch, name, `${table}.csv`), rows.join('\n'));
  }
  return join(scratch, name);
}

// The load at B outgrows its line in year 2, when the plan buys the tie. Through 10 Ω, 475 kW arrive at 0.95 p.u.
const ring = writeCase('ring', {
  settings: ['key,value', 'years,2', 'load_growth,1', 'end_of_horizon,none'],
  buses: ['bus,base_kv,load_kw', 'S,10,0', 'B,10,100'],
  lines: ['line,from,to,r_ohm,x_ohm,rating_kva,status,switchable,cost', 'Thin,S,B,1,0,150,closed,yes,', 'Tie,S,B,10,0,,candidate,,5000'],
  profiles: ['day,days_per_year,hour,price,load', 'd,365,0,0.1,1'],
});

test('hosting holds the ties and switches of a plan, with its dispatch or without', () => {
  const out = join(scratch, 'planned');
  const planned = succeed('plan', ring, '--out', out, '--quiet');
  assert.match(planned, /In year 2 open Thin, and close Tie/);
  assert.doesNotMatch(planned, /Proved/);

  assert.match(succeed('hosting', ring, '--year', '2'), /^B .* 0 +rating of line Thin .*already broken$/m);
  const withPlan = ['hosting', ring, '--year', '2', '--plan', join(out, 'result.json'), '--out', out];
  assert.doesNotMatch(succeed(...withPlan), /operated anew/);
  assert.match(read('planned', 'hosting.csv'), /^B,load,275,v_min_pu,B,no,2,d,1,0$/m);
  assert.match(succeed(...withPlan, '--set', 'load_growth=0.5'), /operated anew/);
  assert.match(read('planned', 'hosting.csv'), /^B,load,325,v_min_pu/m);
});

test('hosting refuses a year or a plan that does not fit, and writes nothing', () => {
  const [out, alien] = [join(scratch, 'refused'), join(scratch, 'alien.json')];
  writeFileSync(alien, JSON.stringify({ builds: [{ asset: 'Elsewhere', year: 1, units: 1 }] }));
  const bare = writeCase('bare', { buses: ['bus,base_kv', 'S,10'], lines: ['line,from,to,r_ohm,x_ohm'] });
  for (const [args, message] of [
    [[ring, '--year', '3'], /one year from 1 to 2/],
    [[ring, '--plan', alien], /does not fit this case/],
    [[ring, '--plan', join(scratch, 'absent.json')], /Give --plan the result.json/],
    [[bare, '--year', '1'], /nominal load/],
  ]) {
    const run = gridwright('hosting', ...args, '--out', out);
    assert.equal(run.status, 1);
    assert.match(run.stderr, message);
  }
  assert.ok(!existsSync(out));
});

test('a MATPOWER file gives its hosting capacities and its tree of least loss', { skip }, () => {
  assert.match(succeed('hosting', CASE33), /at nominal load[^]*^18 .*highest voltage at bus 18 .*lowest voltage at bus 18$/m);
  assert.equal(JSON.parse(succeed('reconfigure', CASE33)).after.loss_kw.toFixed(2), '139.55');
});

test('renewables and options write their documents', () => {
  const out = join(scratch, 'documents');
  assert.match(succeed('renewables', 'testcases/solar-park', '--out', out, '--set', 'years=1'), /1,400 kW of renewables/);
  const { with: stored, without } = JSON.parse(read('documents', 'renewables.json'));
  assert.ok(stored.builds.length > 0 && without.builds.length === 0 && stored.total_cost < without.total_cost);

  assert.match(succeed('options', ring, '--out', out), /Storage only costs .* more than both. Lines only does as well/);
  assert.equal(JSON.parse(read('documents', 'comparison.json')).options.length, 3);
});
