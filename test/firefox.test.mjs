// Drives a stock Firefox by WebDriver BiDi. The drivers from npm want commands that its long-term release lacks.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { test } from 'node:test';
import WebSocket from 'ws';
import { findProgram } from '../scripts/chromium.mjs';
import { assertExpected, singleFile } from './browser.mjs';

async function startFirefox(t) {
  const profile = mkdtempSync(join(tmpdir(), 'gridwright-'));
  const options = ['--headless', '--no-remote', '--profile', profile, '--remote-debugging-port=0'];
  const firefox = spawn(findProgram('FIREFOX', ['firefox-esr', 'firefox']), options, { stdio: ['ignore', 'ignore', 'pipe'] });
  const ended = once(firefox, 'exit');
  t.after(async () => {
    firefox.kill();
    await ended;
    rmSync(profile, { recursive: true, maxRetries: 5 });
  });
  const address = await new Promise((resolve, reject) => {
    createInterface(firefox.stderr).on('line', (line) => line.includes('BiDi listening') && resolve(line.split(' ').at(-1)));
    void ended.then(() => reject(new Error('Firefox ended before it listened')));
  });
  const socket = new WebSocket(`${address}/session`);
  await once(socket, 'open');
  let id = 0;
  return async (method, params) => {
    socket.send(JSON.stringify({ id: ++id, method, params }));
    const { result, message } = JSON.parse((await once(socket, 'message'))[0]);
    assert.ok(result, `${method}: ${message}`);
    return result;
  };
}

test('Firefox plans the first example from the single file, and has it again after a reload', { timeout: 240_000 }, async (t) => {
  const command = await startFirefox(t);
  await command('session.new', { capabilities: {} });
  const { context } = await command('browsingContext.create', { type: 'tab' });

  /** Waits for an element, and gives the value of an expression on it. */
  async function at(selector, expression) {
    const { result, exceptionDetails } = await command('script.evaluate', {
      expression: `(async () => {
        for (let element; ; await new Promise((done) => setTimeout(done, 50))) {
          if (document.querySelector('.banner.bad')) throw new Error(document.querySelector('.banner.bad').textContent);
          if ((element = document.querySelector('${selector}'))) return element.${expression};
        }
      })()`,
      target: { context },
      awaitPromise: true,
    });
    assert.equal(exceptionDetails?.text, undefined);
    return result.value;
  }

  await command('browsingContext.navigate', { context, url: singleFile, wait: 'complete' });
  await at('#plan', 'click()');
  const total = await at('#total-cost', 'dataset.value');
  assertExpected('village', Number(total));
  await at('#tab-operation', 'click()');
  assert.match(await at('#chart-dispatch svg', 'textContent'), /Discharging/);
  mkdirSync('out/screenshots', { recursive: true });
  writeFileSync(
    'out/screenshots/firefox.png',
    (await command('browsingContext.captureScreenshot', { context, origin: 'document' })).data,
    'base64',
  );
  await command('browsingContext.reload', { context, wait: 'complete' });
  assert.equal(await at('#total-cost', 'dataset.value'), total);
});
