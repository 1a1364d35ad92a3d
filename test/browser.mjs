// Drives Chromium, and records everything that a page must not do.
import assert from 'node:assert/strict';
import { mkdirSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import axe from 'axe-core';
import { settle } from '../scripts/chromium.mjs';

export { launch, serveSite, settle, tablesOf } from '../scripts/chromium.mjs';

export const singleFile = pathToFileURL(resolve('dist/gridwright.html')).href;

/** Opens the page for a user of its own. `prepare` is a script that runs before the page's. */
export async function open(browser, url = singleFile, { prepare, ...options } = {}) {
  const context = await browser.newContext({ viewport: { width: 1400, height: 1000 }, offline: url.startsWith('file:'), ...options });
  context.setDefaultTimeout(120_000);
  const page = await context.newPage();
  const requests = [];
  const errors = [];
  context.on(
    'request',
    (request) => /^(blob|data):/.test(request.url()) || request.url() === url.split('#')[0] || requests.push(request.url()),
  );
  page.on('console', (message) => ['error', 'warning'].includes(message.type()) && errors.push(message.text()));
  page.on('pageerror', (error) => errors.push(String(error)));
  if (prepare) await page.addInitScript(prepare);
  await page.goto(url);
  await settle(page);
  return { page, requests, errors };
}

export const closePages = (browser) => Promise.all(browser.contexts().map((context) => context.close()));

export async function press(page, name) {
  await page.getByRole('button', { name, exact: true }).click();
  await settle(page);
}

/** Types into a field, and leaves it. */
export async function enter(page, selector, text) {
  await page.locator(selector).fill(text);
  await page.locator(selector).blur();
  await settle(page);
}

/** Waits for the work that a view starts by itself, and for its plots. */
export async function finish(page) {
  await settle(page);
  await page.waitForFunction(() => !document.querySelector('[data-pending], .chart:empty'));
}

export const totalCost = async (page) => Number(await page.locator('#total-cost').getAttribute('data-value'));

export async function plan(page) {
  await press(page, 'Plan');
  return totalCost(page);
}

export function assertExpected(example, total) {
  const expected = JSON.parse(readFileSync(`testcases/${example}/expected.json`, 'utf8'));
  assert.ok(Math.abs(total / expected.total_cost - 1) < expected.tolerance, `${example} gave ${total}`);
}

export const csv = (name, text) => ({ name, mimeType: 'text/csv', buffer: Buffer.from(text) });

export async function download(page, button) {
  const [file] = await Promise.all([page.waitForEvent('download'), press(page, button)]);
  return { name: file.suggestedFilename(), mimeType: 'application/octet-stream', buffer: readFileSync(await file.path()) };
}

async function assertAccessible(page, name, options) {
  if (!(await page.evaluate(() => 'axe' in globalThis))) await page.evaluate(axe.source);
  const { violations } = await page.evaluate(
    (more) => globalThis.axe.run({ preload: false, resultTypes: ['violations'], ...more }),
    options,
  );
  const serious = violations.filter(({ impact }) => ['serious', 'critical'].includes(impact));
  assert.deepEqual(
    serious.map(({ id, nodes }) => `${name}: ${id} at ${nodes[0].target}: ${nodes[0].failureSummary}`),
    [],
  );
}

async function photograph(page, name) {
  mkdirSync('out/screenshots', { recursive: true });
  await page.evaluate(() => globalThis.scrollTo(0, 0));
  await page.screenshot({ path: `out/screenshots/${name}.png`, fullPage: true });
}

/** Leaves a screenshot to look at, and requires that nothing serious stands in the way of assistive technology. */
export async function inspect(page, name) {
  await finish(page);
  await photograph(page, name);
  await assertAccessible(page, name, {});
}

/** Inspects a view on a laptop, and in the dark on a phone, where it must not be wider than the screen. */
export async function inspectAtBothWidths(page, name) {
  await inspect(page, name);
  const laptop = page.viewportSize();
  await page.emulateMedia({ colorScheme: 'dark' });
  await page.setViewportSize({ width: 380, height: 800 });
  await page.waitForFunction(() => document.documentElement.scrollWidth <= 380, null, { timeout: 20_000 });
  await assertAccessible(page, `${name} in the dark`, { runOnly: ['color-contrast', 'scrollable-region-focusable'] });
  await photograph(page, `${name}-phone`);
  await page.emulateMedia({ colorScheme: 'light' });
  await page.setViewportSize(laptop);
}
