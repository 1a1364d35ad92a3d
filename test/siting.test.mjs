import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after, test } from 'node:test';
import axe from 'axe-core';
import { launch, open, plan, press, settle } from './browser.mjs';

const SHARED = '../shared';
const out = mkdtempSync(join(tmpdir(), 'gridwright-'));
after(() => rmSync(out, { recursive: true }));
const gridwright = (...args) => spawnSync('dist/gridwright', args, { encoding: 'utf8' });

test('the plan checker holds for check-datacenter', { skip: !existsSync(SHARED) && `${SHARED} is absent` }, () => {
  const folder = `${SHARED}/cases/check-datacenter`;
  assert.match(gridwright('plan', folder, '--out', out, '--set', 'alternatives=no').stdout, /At the prices that this plan causes/);
  assert.match(spawnSync('node', [`${SHARED}/tools/verify`, folder, out], { encoding: 'utf8' }).stdout, /^holds/);
});

test("a data-centre study is checked, and the feeder's commands refuse it", () => {
  assert.match(gridwright('check', 'testcases/data-centres').stdout, /2 user groups, 6 candidate sites/);
  const refused = gridwright('hosting', 'testcases/data-centres');
  assert.equal(refused.status, 1);
  assert.match(refused.stderr, /hosting is for feeders, and this case is a data-centre study/);
});

test('the page plans data centres, and shows every view', async (t) => {
  const browser = await launch();
  t.after(() => browser.close());
  const { page, errors, requests } = await open(browser);
  mkdirSync('out/screenshots', { recursive: true });
  async function inspect(name, words) {
    assert.match(await page.locator('#view').innerText(), words);
    await page.screenshot({ path: `out/screenshots/siting-${name}.png`, fullPage: true });
  }
  async function fill(selector, value) {
    await page.locator(selector).fill(value);
    await page.locator(selector).dispatchEvent('change');
    await settle(page);
  }

  await press(page, 'Examples');
  await inspect('gallery', /Data centres, with outages/);
  await press(page, 'Data centres, congested grid');
  await inspect('case', /routes on offer/);
  await fill('[name=years]', '3');
  await fill('[name=load_growth]', '0.55');
  assert.ok((await plan(page)) > 4e6);
  await inspect('overview', /Congested line[^]*Servers by site[^]*What to build/);
  const modules = () => page.locator('#sites .size').allTextContents();
  const last = await modules();
  await fill('#year', '1');
  assert.notDeepEqual(await modules(), last);
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => globalThis.axe.run({ preload: false }));
  assert.deepEqual(
    violations.filter(({ impact }) => ['serious', 'critical'].includes(impact)).map(({ id }) => id),
    [],
  );
  for (const [tab, words] of [
    ['Prices', /Mean price by site[^]*sets prices apart[^]*at every bus/],
    ['Requests', /Requests by site[^]*Request flows/],
    ['Costs', /Energy bill by year/],
    ['Bargaining', /Mismatch in each security check/],
    ['Report', /Both networks by year[^]*Response time/],
  ]) {
    await press(page, tab);
    await inspect(tab.toLowerCase(), words);
  }

  await press(page, 'Result');
  await fill('[name=load_growth]', '1');
  await press(page, 'Plan');
  await page.locator('#answer', { hasText: 'The grid cannot carry the demand. In year 3' }).waitFor();
  assert.deepEqual([errors, requests], [[], []]);
});
