// The entry point of a worker. It holds the page's state, or does the one job that it is sent, or takes days from one that does.
import { runApp } from './app.mjs';
import { highsImports } from './highs.mjs';
import { runPeer } from './peer.mjs';
import { runProgram } from './program.mjs';
import { handOver } from './transfer.mjs';
import { showLife, watchLife } from './vigil.mjs';

/** @type {(message: Message | PeerMessage) => void} */
const post = (message) => handOver(self, message);

/** @type {(modules: Modules, source: string) => StartPeer} */
const peersOf = (modules, source) => (receive) => {
  try {
    const url = URL.createObjectURL(new Blob([source], { type: 'text/javascript' }));
    const worker = new Worker(url);
    let open = true;
    worker.onmessage = ({ data }) => watchLife(data, () => open && receive('it was ended from outside')) || receive(data);
    worker.onerror = (event) => {
      event.preventDefault();
      receive(event.message ?? 'it could not start');
    };
    worker.postMessage({ modules });
    return {
      send: (message) => worker.postMessage(message),
      close() {
        open = false;
        worker.onmessage = worker.onerror = null;
        worker.terminate();
        URL.revokeObjectURL(url);
      },
    };
  } catch (error) {
    queueMicrotask(() => receive(String(error)));
    return { send() {}, close() {} };
  }
};

/** @param {MessageEvent<{modules: Modules, source: string, job?: string, files: Files, visit?: Visit}>} event */
self.onmessage = async ({ data: { modules, source, job, files, visit } }) => {
  if (visit) return runApp(modules.program, visit);
  await showLife();
  if (!job) return runPeer(modules, post, (listener) => (self.onmessage = ({ data }) => listener(data)));
  const pool = { cores: navigator.hardwareConcurrency || 1, startPeer: peersOf(modules, source) };
  Object.assign(globalThis, { gridwrightHost: { job, files, post, ...pool } });
  try {
    await runProgram(modules.program, {
      argv: ['worker'],
      solver: (goMemory) => highsImports(modules.highs, goMemory),
      exit: (code) => code === 0 || post({ kind: 'failed', text: 'it ended abruptly, perhaps for want of memory' }),
    });
  } catch (error) {
    post({ kind: 'failed', text: String(error) });
  }
};
