// Times one process, and what it prints.
import { spawn } from 'node:child_process';
import { once } from 'node:events';

/** @typedef {{seconds: number, mebibytes: number, status: number | null, stdout: string, progress: {at: number, text: string}[]}} Run */

/**
 * Runs a script under Node. The status is null if it was cut off.
 * @param {string[]} args
 * @param {number} [mostSeconds]
 * @returns {Promise<Run>}
 */
export async function measure(args, mostSeconds) {
  const started = performance.now();
  const elapsed = () => (performance.now() - started) / 1000;
  const child = spawn(process.execPath, ['--require', './scripts/peak-memory.cjs', ...args], {
    stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
    timeout: mostSeconds && Math.ceil(1000 * mostSeconds),
    killSignal: 'SIGKILL',
  });
  /** @type {Run} */
  const run = { seconds: 0, mebibytes: 0, status: null, stdout: '', progress: [] };
  child.stdout?.on('data', (text) => (run.stdout += text));
  child.stderr?.on('data', (text) => run.progress.push({ at: elapsed(), text: String(text) }));
  child.stdio[3]?.on('data', (kibibytes) => (run.mebibytes = Number(kibibytes) / 1024));
  [run.status] = await once(child, 'close');
  return { ...run, seconds: elapsed() };
}

const [RUNS, LONG_SECONDS] = [3, 4];
export const METHOD = `the median of ${RUNS} runs, or one if it takes over ${LONG_SECONDS} s`;

/** A run that must succeed, with the most memory of its repeats. @type {(args: string[]) => Promise<Run>} */
export async function typical(args) {
  const runs = [];
  do {
    const run = await measure(args);
    if (run.status !== 0) throw new Error(`${args.join(' ')} failed:\n${run.progress.map(({ text }) => text).join('')}`);
    runs.push(run);
  } while (runs.length < RUNS && runs[0].seconds < LONG_SECONDS);
  return { ...runs.sort((a, b) => a.seconds - b.seconds)[runs.length >> 1], mebibytes: Math.max(...runs.map((run) => run.mebibytes)) };
}
