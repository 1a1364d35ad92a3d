// Runs each solve in a worker of its own, so that a crash or a Stop leaves nothing behind for the next.
// The workers that it starts end with it.
import { compile } from './modules.mjs';

/**
 * @param {WebAssembly.Module} program
 * @param {(message: Message) => void} send
 */
export function createSolver(program, send) {
  // From a blob, because a page opened from a disk may not load a worker from a file.
  const source = URL.createObjectURL(new Blob([WORKER_SOURCE], { type: 'text/javascript' }));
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

  /** @type {(job: string, files: Files) => Promise<void>} */
  async function start(job, files) {
    try {
      const own = (worker = new Worker(source));
      own.onmessage = ({ data }) => own === worker && send(data);
      own.onerror = (event) => {
        event.preventDefault();
        if (own === worker) send({ kind: 'failed', text: event.message ?? 'its worker could not start' });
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
