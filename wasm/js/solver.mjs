// Runs each job in a worker of its own, so that a crash or a Stop leaves nothing behind for the next.
// The workers that it starts end with it.
import { compile } from './modules.mjs';
import { watchLife } from './vigil.mjs';

/**
 * @param {WebAssembly.Module} program
 * @param {string} source the address of the worker's code
 */
export function createSolver(program, source) {
  /** @type {Promise<WebAssembly.Module> | undefined} */
  let highs;
  /** @type {Worker | undefined} */
  let worker;
  let clock = 0;

  function loadHighs() {
    return (highs ??= compile('highs.wasm').catch((error) => {
      highs = undefined;
      throw error;
    }));
  }

  /** @type {(job: string, files: Files, send: (message: Message) => void) => Promise<void>} */
  async function start(job, files, send) {
    try {
      const own = (worker = new Worker(source));
      /** @param {string} text */
      const fail = (text) => own === worker && send({ kind: 'failed', text });
      own.onmessage = ({ data }) => watchLife(data, () => fail('its worker was ended from outside')) || send(data);
      own.onerror = (event) => {
        event.preventDefault();
        fail(event.message ?? 'its worker could not start');
      };
      clock = window.setInterval(() => send({ kind: 'tick' }), 500);
      own.postMessage({ modules: { program, highs: await loadHighs() }, source: WORKER_SOURCE, job, files });
    } catch (error) {
      send({ kind: 'failed', text: String(error) });
    }
  }

  function stop() {
    clearInterval(clock);
    worker?.terminate();
    worker = undefined;
  }

  // A failure here is met again, and reported, when the user presses Plan.
  return { prepare: () => void loadHighs().catch(() => {}), start, stop };
}
