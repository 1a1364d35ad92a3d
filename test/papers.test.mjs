import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after, before, test } from 'node:test';
import { launch, open, plan, press, settle } from './browser.mjs';
import { thorough } from './thorough.mjs';

const scratch = mkdtempSync(join(tmpdir(), 'gridwright-'));
const gridwright = (...args) => spawnSync('dist/gridwright', args, { encoding: 'utf8' });
let browser;
before(async () => {
  mkdirSync('out/screenshots', { recursive: true });
  browser = await launch();
});
after(async () => {
  await browser.close();
  rmSync(scratch, { recursive: true });
});

async function showModels(page) {
  await press(page, 'Explore');
  await press(page, 'Models');
}

test('compare writes what it prints, and refuses a name that it does not know', () => {
  const run = gridwright('compare', 'testcases/village', '--with', 'ac,rectangular', '--set', 'years=1', '--out', scratch, '--quiet');
  assert.equal(run.status, 0, run.stderr);
  const [exact, approximate] = JSON.parse(readFileSync(join(scratch, 'formulations.json'), 'utf8')).trials;
  assert.deepEqual([exact.bound_kind, approximate.bound_kind, approximate.lower_bound], ['global', 'none', null]);
  assert.ok(approximate.errors.max_voltage_pu > 0 && approximate.claimed_cost !== approximate.replayed_cost);
  assert.match(run.stdout, new RegExp(`^rectangular +${Math.round(approximate.claimed_cost).toLocaleString('en')} `, 'm'));

  const refused = gridwright('compare', 'testcases/village', '--with', 'ac,scop');
  assert.equal(refused.status, 1);
  assert.match(refused.stderr, /there is no model or method "scop"/);
});

test('the page compares the ticked models, and says when the case has changed since', async () => {
  const { page, requests, errors } = await open(browser);
  await showModels(page);
  for (const name of ['pwl', 'voltage-angle', 'ar-opf', 'site-then-size']) {
    await page.locator(`#trial-${name}`).click();
    await settle(page);
  }
  await press(page, 'Compare models');
  const names = page.locator('#trials tbody th');
  await names.nth(3).waitFor({ timeout: 120_000 });
  assert.deepEqual(await names.allTextContents(), ['ac', 'linear', 'rectangular', 'socp']);
  assert.match(await page.locator('#trials .finding').textContent(), /Proved: no such plan costs less/);
  await page.screenshot({ path: 'out/screenshots/models.png', fullPage: true });

  await page.locator('#preset-santos').getByRole('button', { name: 'Use on this case' }).click();
  await page.locator('#trials .banner').waitFor();
  assert.equal(await page.locator('#set-network_model').inputValue(), 'voltage-angle');
  assert.deepEqual([requests, errors], [[], []]);
});

test('each preset plans its example', thorough, async (t) => {
  const { page, errors } = await open(browser);
  for (const [preset, proof] of [
    ['alobaidi', /Proved: no plan costs less/],
    ['damavandi', /The rectangular model puts this plan at/],
    ['santos', /The voltage-angle model puts this plan at/],
    ['yi', /The two-block method is a heuristic\. No bound has been proved/],
    ['vafamehr', /At the prices that this plan causes/],
  ]) {
    await t.test(preset, async () => {
      await showModels(page);
      await page.locator(`#preset-${preset}`).getByRole('button', { name: 'Open its example' }).click();
      await settle(page);
      assert.ok((await plan(page)) > 0);
      assert.match(await page.locator('#app').textContent(), proof);
      await page.screenshot({ path: `out/screenshots/preset-${preset}.png`, fullPage: true });
    });
  }
  assert.deepEqual(errors, []);
});
