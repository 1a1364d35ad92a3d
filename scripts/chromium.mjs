// Starts the Chromium of this machine, and the built site for it to visit.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { accessSync, constants, readdirSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';

/** Finds a program on the PATH, unless an environment variable names it. @type {(variable: string, names: string[]) => string} */
export function findProgram(variable, names) {
  const onPath = (process.env.PATH ?? '').split(delimiter).flatMap((folder) => names.map((name) => join(folder, name)));
  for (const path of [process.env[variable] ?? '', ...onPath]) {
    try {
      accessSync(path, constants.X_OK);
      return path;
    } catch {
      // try the next
    }
  }
  throw new Error(`${names[0]} was not found. Install it, or set ${variable} to its path.`);
}

export const launchOptions = () => ({
  executablePath: findProgram('CHROMIUM', ['chromium', 'chromium-browser', 'google-chrome']),
  args: ['--disable-gpu', '--disable-quic'],
});

export const launch = () => chromium.launch(launchOptions());

/** Serves dist/ as `gridwright serve` does. */
export async function serveSite() {
  const server = spawn(process.execPath, ['dist/gridwright', 'serve', '--port', '0'], { stdio: ['ignore', 'pipe', 'inherit'] });
  const [line] = await once(server.stdout, 'data');
  return { url: `http://127.0.0.1:${String(line).match(/:(\d+)\//)?.[1]}/`, close: () => void server.kill() };
}

/** Waits until the page shows its answer to all that has been done to it. @param {import('playwright-core').Page} page */
export const settle = (page) => page.locator('#app[aria-busy=false]').waitFor();

/** @param {string} folder */
export const tablesOf = (folder) =>
  readdirSync(folder)
    .filter((name) => name.endsWith('.csv'))
    .map((name) => join(folder, name));
