// The entry point of the worker: it plans the one case that it is sent.
import { highsImports } from './highs.mjs';
import { runProgram } from './program.mjs';

/** @type {(message: Message) => void} */
const post = (message) => self.postMessage(message);

/** @param {MessageEvent<{program: WebAssembly.Module, highs: WebAssembly.Module, files: Files}>} event */
self.onmessage = async ({ data: { program, highs, files } }) => {
  Object.assign(globalThis, { gridwrightHost: { files, post } });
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
