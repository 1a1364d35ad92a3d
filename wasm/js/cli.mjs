// The entry point of dist/gridwright, and of the threads that it starts.
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { parentPort, Worker, workerData } from 'node:worker_threads';
import { compileUnderNode, runUnderNode } from './node.mjs';
import { runPeer } from './peer.mjs';
import { serve } from './serve.mjs';

/** @type {(modules: Modules) => StartPeer} */
const peersOf = (modules) => (receive) => {
  const worker = new Worker(__filename, { workerData: modules });
  worker.on('message', receive).on('error', (error) => receive(String(error)));
  worker.on('exit', () => receive('it ended abruptly'));
  return {
    send: (message) => worker.postMessage(message),
    close() {
      worker.removeAllListeners().on('error', () => {});
      void worker.terminate();
    },
  };
};

async function runCommand() {
  const modules = await compileUnderNode(join(__dirname, 'gridwright.wasm'), join(__dirname, 'highs.wasm'));
  Object.assign(globalThis, { gridwrightHost: { cores: availableParallelism(), startPeer: peersOf(modules) } });
  await runUnderNode(modules, ['gridwright', ...process.argv.slice(2)]);
}

const port = parentPort;
if (port) {
  void runPeer(
    workerData,
    (message) => port.postMessage(message),
    (listener) => port.on('message', listener),
  );
} else if (process.argv[2] === 'serve' && !process.argv.includes('--help')) {
  serve(__dirname, process.argv.slice(3));
} else {
  void runCommand();
}
