// Measures the page in Chromium. Each function starts a browser of its own, with nothing cached or stored.
// On its own it prints them all: node scripts/bench-page.mjs [CASE_FOLDER...]
import { execFileSync } from 'node:child_process';
import { resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { launch, serveSite, settle, tablesOf } from './chromium.mjs';

/** @typedef {import('playwright-core').Page} Page */
/** @typedef {{seconds: number, longestBlockMs: number, totalCost: number}} Solve */

/**
 * Opens the page, and tells the measurement how long that took, from the navigation until Plan is on the screen.
 * @type {<T>(singleFile: boolean, measure: (page: Page, usableSeconds: number) => Promise<T>) => Promise<T>}
 */
async function onPage(singleFile, measure) {
  const [site, browser] = await Promise.all([serveSite(), launch()]);
  try {
    const page = await browser.newPage({ viewport: { width: 1400, height: 900 } });
    page.setDefaultTimeout(30 * 60_000);
    await page.addInitScript(() => {
      const usable = new Promise((done) => {
        const look = () =>
          document.getElementById('plan') ? requestAnimationFrame(() => done(performance.now())) : requestAnimationFrame(look);
        look();
      });
      Object.assign(globalThis, { usable });
    });
    await page.goto(singleFile ? pathToFileURL(resolve('dist/gridwright.html')).href : site.url);
    return await measure(page, Number(await page.evaluate('usable')) / 1000);
  } finally {
    site.close();
    await browser.close();
  }
}

/** From the click on Plan until the total is on the screen. Blocks are watched until its plots are drawn too. @type {(page: Page) => Promise<Solve>} */
const solve = (page) =>
  page.evaluate(async () => {
    const blocks = [0];
    const observer = new PerformanceObserver((list) => blocks.push(...list.getEntries().map(({ duration }) => duration)));
    observer.observe({ type: 'longtask' });
    const button = /** @type {HTMLButtonElement} */ (document.getElementById('plan'));
    const app = /** @type {HTMLElement} */ (document.getElementById('app'));
    const started = performance.now();
    button.click();
    await new Promise((done) => {
      const watcher = new MutationObserver(() => app.ariaBusy === 'false' && !button.disabled && done(watcher.disconnect()));
      watcher.observe(app, { attributes: true, childList: true, subtree: true });
    });
    await new Promise(requestAnimationFrame);
    const seconds = (performance.now() - started) / 1000;
    await new Promise((done) => setTimeout(done, 300));
    observer.disconnect();
    const total = document.getElementById('total-cost')?.dataset.value;
    if (!total) throw new Error(`There is no plan: ${document.querySelector('#notice, #answer, #problems')?.textContent}`);
    return { seconds, longestBlockMs: Math.max(...blocks), totalCost: Number(total) };
  });

/**
 * The time to a usable page, and then for the first example to plan. A longest block of 0 means that none reached 50 ms.
 * @returns {Promise<Solve & {usableSeconds: number}>}
 */
export const firstVisit = ({ singleFile = false } = {}) =>
  onPage(singleFile, async (page, usableSeconds) => ({ usableSeconds, ...(await solve(page)) }));

/** Loads a case's tables, and plans it. @type {(folder: string) => Promise<Solve>} */
export const planInChromium = (folder) =>
  onPage(false, async (page) => {
    await page.setInputFiles('input[type=file]', tablesOf(folder));
    await page.getByRole('heading', { name: 'Your case' }).waitFor();
    await settle(page);
    return solve(page);
  });

/** The resident memory of the processes that run the page and its workers. @param {Page} page */
async function mebibytes(page) {
  await page.requestGC();
  await page.waitForTimeout(500); // an ended worker's memory is given back a little later
  const session = await page.context().browser()?.newBrowserCDPSession();
  const { processInfo } = (await session?.send('SystemInfo.getProcessInfo')) ?? { processInfo: [] };
  const renderers = processInfo.filter(({ type }) => type === 'renderer').map(({ id }) => id);
  const sizes = execFileSync('ps', ['-o', 'rss=', '-p', renderers.join()], { encoding: 'utf8' });
  return Math.max(...sizes.trim().split(/\s+/).map(Number)) / 1024;
}

/**
 * Plans the first example again and again, each time with another value of lost load, and gives the memory after each.
 * The first plans fill the heaps and the list of runs, so growth is the rise from the second quarter's median to the last's.
 * @returns {Promise<{mebibytes: number[], growthMebibytes: number}>}
 */
export const memoryOverPlans = (plans = 20) =>
  onPage(false, async (page) => {
    const sizes = [];
    for (let i = 0; i < plans; i++) {
      await page.locator('#set-voll_per_kwh').fill(String(8 + i / 10));
      await page.locator('#set-voll_per_kwh').blur();
      await solve(page);
      sizes.push(await mebibytes(page));
    }
    const quarter = Math.ceil(plans / 4);
    /** @param {number[]} values */
    const median = (values) => values.sort((a, b) => a - b)[values.length >> 1];
    return { mebibytes: sizes, growthMebibytes: median(sizes.slice(-quarter)) - median(sizes.slice(quarter, 2 * quarter)) };
  });

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  for (const folder of process.argv.slice(2)) console.log(folder, await planInChromium(folder));
  if (process.argv.length === 2) {
    console.log('site', await firstVisit());
    console.log('single file', await firstVisit({ singleFile: true }));
    console.log('memory', await memoryOverPlans());
  }
}
