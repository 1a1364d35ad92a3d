// Drives Chromium, and records everything that a page must not do.
import { accessSync, constants, readdirSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';

export const singleFile = pathToFileURL(resolve('dist/gridwright.html')).href;

function findChromium() {
  const names = ['chromium', 'chromium-browser', 'google-chrome'];
  const onPath = process.env.PATH.split(delimiter).flatMap((folder) => names.map((name) => join(folder, name)));
  for (const path of [process.env.CHROMIUM, ...onPath].filter(Boolean)) {
    try {
      accessSync(path, constants.X_OK);
      return path;
    } catch {
      // try the next
    }
  }
  throw new Error('Chromium was not found. Install it, or set CHROMIUM to the path of Chrome or Chromium.');
}

export const launch = () => chromium.launch({ executablePath: findChromium(), args: ['--disable-gpu', '--disable-quic'] });

export async function open(browser, url = singleFile, options = {}) {
  const context = await browser.newContext({ viewport: { width: 1400, height: 1000 }, offline: url.startsWith('file:'), ...options });
  const page = await context.newPage();
  const requests = [];
  const errors = [];
  context.on('request', (request) => /^(blob|data):/.test(request.url()) || request.url() === url || requests.push(request.url()));
  page.on('console', (message) => ['error', 'warning'].includes(message.type()) && errors.push(message.text()));
  page.on('pageerror', (error) => errors.push(String(error)));
  await page.goto(url);
  await page.locator('#plan').waitFor();
  return { page, requests, errors };
}

/** Waits until the page shows its answer to all that has been done to it. */
export const settle = (page) => page.locator('#app[aria-busy=false]').waitFor();

export async function press(page, name) {
  await page.getByRole('button', { name, exact: true }).click();
  await settle(page);
}

export async function plan(page) {
  await press(page, 'Plan');
  return Number(await page.locator('#total-cost').getAttribute('data-value', { timeout: 120_000 }));
}

export const tablesOf = (folder) =>
  readdirSync(folder)
    .filter((name) => name.endsWith('.csv'))
    .map((name) => join(folder, name));
