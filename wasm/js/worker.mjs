// The entry point of the worker: it does the one job that it is sent.
import { highsImports } from './highs.mjs';
import { runProgram } from './program.mjs';

/** @type {(message: Message) => void} */
const post = (message) => self.postMessage(message);

/** @param {MessageEvent<{program: WebAssembly.Module, highs: WebAssembly.Module, job: string, files: Files}>} event */
self.onmessage = async ({ data: { program, highs, job, files } }) => {
  Object.assign(globalThis, { gridwrightHost: { job, files, post } });
  try {
    await runProgram(program, {
      argv: ['worker'],
      solver: (goMemory) => highsImports(highs, goMemory),
      exit: (code) => code === 0 || post({ kind: 'failed', text: 'it ended abruptly, perhaps for want of memory' }),
    });
  } catch (error) {
    post({ kind: 'failed', text: String(error) });
  }
};
