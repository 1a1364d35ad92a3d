// A worker that has some of a search's days, under Node or in a browser. wasm/pool.go is the other side.
import { highsImports } from './highs.mjs';
import { runProgram } from './program.mjs';

/**
 * @param {Modules} modules
 * @param {(message: PeerMessage) => void} reply
 * @param {(listener: (message: Uint8Array) => void) => void} onMessage
 */
export async function runPeer({ program, highs }, reply, onMessage) {
  Object.assign(globalThis, { gridwrightHost: { reply, listen: onMessage } });
  try {
    await runProgram(program, {
      argv: ['peer'],
      solver: (goMemory) => highsImports(highs, goMemory),
      exit: () => reply('it ended abruptly, perhaps for want of memory'),
    });
  } catch (error) {
    reply(String(error));
  }
}
