import assert from 'node:assert/strict';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { test } from 'node:test';
import { chromium } from 'playwright-core';
import { launchOptions } from '../scripts/chromium.mjs';
import { assertExpected, enter, plan, settle } from './browser.mjs';

test('under a sub-path the site asks for its own files only, installs, takes an update, and works offline', async (t) => {
  const types = { html: 'text/html', js: 'text/javascript', svg: 'image/svg+xml' };
  const asked = new Set();
  let release = 1;
  const server = createServer(({ url }, response) => {
    asked.add(url);
    const name = url.match(/^\/some\/where\/([\w.-]*)$/)?.[1];
    if (name === undefined) return response.writeHead(404).end();
    let body = readFileSync(`dist/${name || 'index.html'}`);
    if (name === '') body = String(body).replace('<title>', `<title>Release ${release} of `);
    if (name === 'service-worker.js') body = String(body).replace('name:"', `name:"${release}`);
    response.writeHead(200, { 'content-type': types[name.split('.')[1] ?? 'html'] ?? 'application/octet-stream' }).end(body);
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  const profile = mkdtempSync(join(tmpdir(), 'gridwright-'));
  const context = await chromium.launchPersistentContext(profile, launchOptions()); // nothing installs in a private window
  t.after(async () => {
    server.close().closeAllConnections();
    await context.close();
    rmSync(profile, { recursive: true });
  });
  context.setDefaultTimeout(120_000);
  const [page] = context.pages();
  await page.goto(`http://127.0.0.1:${server.address().port}/some/where/`);
  await page.waitForFunction(() => navigator.serviceWorker.controller);
  const files = [
    '',
    'gridwright.html',
    'gridwright.wasm',
    'highs.wasm',
    'icon.svg',
    'manifest.webmanifest',
    'page.js',
    'service-worker.js',
  ];
  assert.deepEqual(
    [...asked].sort(),
    files.map((name) => `/some/where/${name}`),
  );
  const session = await context.newCDPSession(page);
  assert.deepEqual((await session.send('Page.getInstallabilityErrors')).installabilityErrors, []);

  // The same server under another name is another origin.
  const outside = `http://localhost:${server.address().port}/outside`;
  assert.equal(
    await page.evaluate(
      (url) =>
        fetch(url, { mode: 'no-cors' }).then(
          () => 'sent',
          () => 'refused',
        ),
      outside,
    ),
    'refused',
  );
  assert.ok(!asked.has('/outside'));

  await enter(page, '#currency', '£');
  release = 2;
  await page.evaluate(async () => void (await navigator.serviceWorker.ready).update());
  await page.getByText('A new release of Gridwright is ready').waitFor();
  assert.match(await page.title(), /^Release 1/);
  await Promise.all([page.waitForEvent('load'), page.getByRole('button', { name: 'Update now' }).click()]);
  assert.match(await page.title(), /^Release 2/);
  assert.equal((await page.evaluate(() => caches.keys())).length, 1);

  server.close().closeAllConnections();
  await page.reload();
  await settle(page);
  assertExpected('village', await plan(page));
  assert.match(await page.locator('#total-cost').innerText(), /^£/);
});
