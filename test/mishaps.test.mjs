// Whatever goes wrong, there is a message, and the case and the best plan so far remain.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { after, afterEach, before, test } from 'node:test';
import {
  assertExpected,
  closePages,
  csv,
  download,
  enter,
  launch,
  open,
  plan,
  press,
  serveSite,
  settle,
  tablesOf,
  totalCost,
} from './browser.mjs';

let browser, site;
before(async () => ([browser, site] = await Promise.all([launch(), serveSite()])));
afterEach(() => closePages(browser));
after(() => Promise.all([browser.close(), site.close()]));

function listWorkers() {
  globalThis.workers = [];
  globalThis.Worker = class extends Worker {
    constructor(source) {
      super(source);
      globalThis.workers.push(this);
    }
  };
}

/** Starts a long solve, and waits until it has a plan. */
async function searching(url) {
  const { page, errors } = await open(browser, url, { prepare: listWorkers });
  await enter(page, '#set-years', '25');
  await press(page, 'Plan');
  await page.locator('#chart-convergence').waitFor();
  return { page, errors };
}

async function assertKept(page, message) {
  await page.locator('#notice').getByText(message).waitFor();
  assert.ok((await totalCost(page)) > 0);
  assert.match(await page.locator('#answer').innerText(), /stopped after/);
  assert.equal(await page.inputValue('#set-years'), '25');
}

test('Stop keeps the best plan so far', async () => {
  const { page, errors } = await searching();
  await page.screenshot({ path: 'out/screenshots/searching.png' });
  await press(page, 'Stop');
  await assertKept(page, 'Stopped');
  assert.deepEqual(errors, []);
});

test('a reload during a solve', async () => {
  const { page } = await searching();
  await page.reload();
  await assertKept(page, 'The page was closed during a solve');
});

test('a reload with a case of many megabytes', async () => {
  const { page } = await open(browser);
  const remarks = `# ${'a remark '.repeat(1000)}\n`.repeat(150);
  const tables = tablesOf('testcases/village').map((path) => csv(basename(path), readFileSync(path, 'utf8') + remarks));
  await page.setInputFiles('input[type=file]', tables);
  await page.getByRole('heading', { name: 'Your case' }).waitFor();
  const total = await plan(page);
  const blobs = await page.evaluate(async () => {
    const database = await new Promise((done) => (indexedDB.open('gridwright').onsuccess = ({ target }) => done(target.result)));
    const all = database.transaction('records').objectStore('records').getAll();
    await new Promise((done) => (all.onsuccess = done));
    return all.result.filter((record) => record instanceof Blob).length;
  });
  assert.equal(blobs, 1);
  await page.reload();
  assert.equal(await totalCost(page), total);
  assert.doesNotMatch(await page.locator('#app').innerText(), /cannot be opened/);
  await page.getByRole('heading', { name: 'Your case' }).waitFor();
});

test('a solver that is killed; and then the worker that holds the page', async () => {
  const { page } = await searching(site.url);
  await page.evaluate(() => globalThis.workers.at(-1).terminate());
  await assertKept(page, 'The solver failed: its worker was ended');
  await page.evaluate(() => globalThis.workers[0].terminate());
  await assertKept(page, 'Gridwright had to start again');
  await enter(page, '#set-years', '4');
  assertExpected('village', await plan(page));
});

test('a solver that runs out of memory', async () => {
  // HiGHS asks JavaScript for more memory, and is refused. Go grows its own.
  function refuseMemory() {
    const refusal = 'WebAssembly.Memory.prototype.grow = () => { throw new RangeError("out of memory"); };';
    globalThis.Blob = class extends Blob {
      constructor(parts, options) {
        super(options?.type === 'text/javascript' ? [refusal, ...parts] : parts, options);
      }
    };
  }
  const { page } = await open(browser, undefined, { prepare: refuseMemory });
  await enter(page, '#set-years', '25');
  await page.getByText('All other settings').click();
  await page.locator('#group-Solver summary').click();
  await page.locator('#set-method').selectOption('direct');
  await press(page, 'Plan');
  await assertKept(page, /The solver failed.*memory/);
});

test('storage that is full, and then a record that is damaged', async () => {
  const { page } = await open(browser, site.url, { serviceWorkers: 'block' });
  const session = await page.context().newCDPSession(page);
  const origin = new URL(site.url).origin;
  await session.send('Storage.overrideQuotaForOrigin', { origin, quotaSize: 1 });
  await enter(page, '#set-years', '2');
  await page.getByText('its storage is full').waitFor();
  const total = await plan(page);
  await page.getByText('its storage is full').waitFor();
  const file = await download(page, 'Save as a file');

  await session.send('Storage.overrideQuotaForOrigin', { origin });
  await page.reload();
  await settle(page);
  await page.setInputFiles('input[type=file]', file);
  assert.equal(await totalCost(page), total);
  await page.evaluate(async () => {
    const database = await new Promise((done) => (indexedDB.open('gridwright').onsuccess = ({ target }) => done(target.result)));
    const transaction = database.transaction('records', 'readwrite');
    transaction.objectStore('records').put(new Uint8Array([31, 139, 8]), 'case-cut-short');
    await new Promise((done) => (transaction.oncomplete = done));
  });
  await page.reload();
  await page.getByText('Some of your saved work cannot be opened').waitFor();
  assert.equal(await totalCost(page), total);
  await press(page, 'Examples');
  assert.equal((await download(page, 'Download case-cut-short')).buffer.length, 3);
});
