// Files as planners have them, on the page and on the command line.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { launch, open, plan, press, settle } from './browser.mjs';

const browser = await launch();
const scratch = mkdtempSync(join(tmpdir(), 'gridwright-import-'));
after(async () => {
  await browser.close();
  rmSync(scratch, { recursive: true });
});

const MARKUP = '<img src=x onerror=alert(1)>';
const two = (n) => String(n).padStart(2, '0');
const load = (hour) => 60 + 50 * Math.sin((Math.PI * hour) / 24) ** 2;
const files = {
  'Bus data.csv': `Feeder 9\nNode,Vn (kV),P [MW]\nS,11,0\nA,11,0.3\n=B,11,0.2\n`,
  'Branches.csv': 'From Bus,To Bus,R (ohm/km),X (ohm/km),Length (m)\nS,A,0.4,0.3,2000\nA,=B,0.4,0.3,1000\nS,=B,0.4,0.3,9000\n',
  'meter.csv': [
    `Date;Time;Demand ${MARKUP};Voltage`,
    ...Array.from({ length: 96 * 10 }, (_, i) => {
      const time = `${two(1 + Math.floor(i / 96))}/04/2024;${two(Math.floor(i / 4) % 24)}:${two((i % 4) * 15)}`;
      return `${time};${load(i / 4).toFixed(2)};10.9`.replaceAll('.', ',');
    }),
  ].join('\r\n'),
};
const uploads = Object.entries(files).map(([name, text]) => ({ name, mimeType: 'text/csv', buffer: Buffer.from(text) }));
const gridwright = (...args) => spawnSync(process.execPath, ['dist/gridwright', ...args], { encoding: 'utf8' });

async function choose(page, label, value) {
  await page.getByLabel(label).selectOption(value);
  await settle(page);
}

async function inspect(page, name) {
  await page.screenshot({ path: `out/screenshots/${name}.png`, fullPage: true });
  await page.evaluate(readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8'));
  const { violations } = await page.evaluate('axe.run("#import")');
  assert.deepEqual(
    violations.map((v) => `${v.id}: ${v.nodes[0].html}`),
    [],
  );
  assert.equal(await page.evaluate('document.documentElement.scrollWidth <= innerWidth'), true);
}

test('the page asks, plots what it understood, and plans as the command line does', async () => {
  const { page, requests, errors } = await open(browser);
  await page.setInputFiles('input[type=file]', uploads);
  await page.getByText('Loop 1:').waitFor();
  assert.equal(await page.locator('#import-take').isDisabled(), true);
  await inspect(page, 'import-questions');
  await press(page, 'Open the suggested lines');
  await choose(page, 'could be in April or in January', 'day-first');
  await choose(page, 'Values of load', 'kWh');
  await press(page, 'Assume what is missing');
  await page.locator('#chart-import-week-0 svg').waitFor();
  assert.match(await page.locator('#import').innerText(), /Demand <img[^]*peak of 440 kW, against 500 kW[^]*the tariff is assumed/);
  await inspect(page, 'import');
  await page.setViewportSize({ width: 390, height: 800 });
  await page.waitForFunction('document.documentElement.scrollWidth <= innerWidth');
  await inspect(page, 'import-narrow');
  await page.setViewportSize({ width: 1400, height: 1000 });
  await press(page, 'Use this case');
  assert.match(await page.locator('#warnings').textContent(), /the battery is assumed/);
  const total = await plan(page);
  assert.equal(await page.locator('img[src=x]').count(), 0);
  assert.deepEqual([...requests, ...errors], []);

  const paths = Object.entries(files).map(([name, text]) => (writeFileSync(join(scratch, name), text), join(scratch, name)));
  const out = join(scratch, 'clean');
  const refused = gridwright('import', ...paths, '--out', out);
  assert.equal(refused.status, 1);
  assert.match(refused.stderr, /--dates meter.csv=day-first/);
  assert.equal(existsSync(out), false);
  const answers = ['--open', 'auto', '--dates', 'day-first', '--unit', 'load=kWh', '--assume', 'all'];
  assert.equal(gridwright('import', ...paths, ...answers, '--out', scratch).status, 1, 'it must not write among its sources');
  assert.equal(gridwright('import', ...paths, ...answers, '--workbook', '--out', out).status, 0);
  assert.match(readFileSync(join(out, 'buses.csv'), 'utf8'), /\n'=B,11,200/);
  for (const given of [[...paths, ...answers], [out], [join(out, 'workbook/case.xlsx')]]) {
    const run = gridwright('plan', ...given, '--quiet', '--out', join(scratch, 'result'));
    assert.match(run.stderr, /the tariff is assumed/);
    const result = JSON.parse(readFileSync(join(scratch, 'result/result.json'), 'utf8'));
    assert.ok(run.status === 0 && Math.abs(result.total_cost / total - 1) < 1e-9, `${result.total_cost} against ${total}`);
  }
});

test('a network alone can be planned at once, and measurements then replace what was assumed', async () => {
  const { page, errors } = await open(browser);
  const network = `function mpc = two
    mpc.baseMVA = 1;
    mpc.bus = [1 3 0 0 0 0 1 1 0 11 1 1.1 0.9; 2 1 0.5 0.1 0.01 0 1 1 0 11 1 1.1 0.9];
    mpc.branch = [1 2 0.01 0.01 0 0 0 0 0 0 1];`;
  await page.setInputFiles('input[type=file]', { name: 'two.m', mimeType: 'text/plain', buffer: Buffer.from(network) });
  await press(page, 'Assume what is missing');
  assert.match(await page.locator('#import').innerText(), /Ready: 2 buses[^]*load, as assumed[^]*the active power of a shunt/);
  await inspect(page, 'import-assumed');
  await press(page, 'Use this case');
  await page.getByRole('heading', { name: 'two', exact: true }).waitFor();
  await page.setInputFiles('input[type=file]', uploads[2]);
  await choose(page, 'could be in April or in January', 'day-first');
  await choose(page, 'Values of load', 'shape');
  await press(page, 'Use this case');
  const warnings = await page.locator('#warnings').textContent();
  assert.match(warnings, /the tariff is assumed/);
  assert.doesNotMatch(warnings, /"load" is assumed/);
  assert.deepEqual(errors, []);
});
