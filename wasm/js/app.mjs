// Runs the page's Go side in a worker, so that nothing it does can freeze the document. page.mjs is the other side.
import { runProgram } from './program.mjs';
import { asRecord } from './storage.mjs';
import { handOver } from './transfer.mjs';
import { showLife } from './vigil.mjs';

/**
 * @param {WebAssembly.Module} program
 * @param {Visit} visit
 */
export async function runApp(program, visit) {
  let heard = 0;
  let job = 0;
  /** @type {MessageEvent[]} */
  const early = [];
  self.onmessage = (event) => early.push(event);

  /** @type {(kind: string, values?: any[]) => void} */
  function order(kind, values = []) {
    if (kind === 'startSolver' || kind === 'stopSolver') job++;
    if (kind === 'store') values[1] = asRecord(values[1]);
    handOver(self, { kind, values, heard, job });
  }

  /** @param {(message: Message) => void} deliver */
  function listen(deliver) {
    /** @param {MessageEvent<Message & {job?: number}>} event */
    function hear({ data }) {
      if (data.job === undefined) heard++;
      if (data.job === undefined || data.job === job) deliver(data); // or it is from a job that has been stopped since
      if (data.job === undefined) order('heard');
    }
    queueMicrotask(() => {
      self.onmessage = hear;
      early.splice(0).forEach(hear);
    });
  }

  void showLife();
  Object.assign(globalThis, { gridwrightHost: { visit, order, listen } });
  await runProgram(program, { argv: ['page'], exit: () => order('ended') }).catch(() => order('ended'));
}
