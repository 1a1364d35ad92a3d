// The entry point of the page: it shows what Go renders, and tells Go what the user does. Go runs in a worker: see app.mjs.
import { listenToControls, recallTheme } from './controls.mjs';
import { listenToDiagram } from './diagram.mjs';
import { patch } from './document.mjs';
import { download, listenToExports, savePage } from './downloads.mjs';
import { listenToGrid } from './grid.mjs';
import { compile } from './modules.mjs';
import { keepOffline } from './offline.mjs';
import { createSolver } from './solver.mjs';
import { readRecords, writeRecord } from './storage.mjs';
import { handOver } from './transfer.mjs';
import { acceptUploads } from './uploads.mjs';
import { watchLife } from './vigil.mjs';

const root = /** @type {HTMLElement} */ (document.getElementById('app'));
// From a blob, because a page opened from a disk may not load a worker from a file.
const source = URL.createObjectURL(new Blob([WORKER_SOURCE], { type: 'text/javascript' }));

/** @type {Worker | undefined} */
let app;
let sent = 0;

/** Until Go has answered, the page is marked as busy. @param {Message} message */
function send(message) {
  sent++;
  root.ariaBusy = 'true';
  app?.postMessage(message);
}
/** @type {Act} */
const act = (action, name = '', value = '') => send({ kind: 'act', action, name, value });
/** @param {string} text */
const complain = (text) => send({ kind: 'complain', text });

/** @param {unknown} reason */
function giveUp(reason) {
  const text = `Gridwright cannot go on: ${reason}. Reload the page in a current browser. From a disk, open gridwright.html.`;
  root.prepend(Object.assign(document.createElement('p'), { className: 'banner bad', role: 'alert', textContent: text }));
}

/** Takes the work out of the address, so that a reload shows what the user has done since. */
function takeFragment() {
  const fragment = location.hash.slice(1);
  if (fragment) history.replaceState(null, '', location.href.split('#')[0]);
  return fragment;
}

/** @type {(program: WebAssembly.Module, fragment: string, records: Files) => void} */
function startApp(program, fragment, records) {
  const solver = createSolver(program, source);
  const own = (app = new Worker(source));
  let shown = false;
  /** @type {string | undefined} */
  let unshown;
  sent = 0;

  /** @param {string} reason */
  async function restart(reason) {
    if (own !== app) return;
    app = undefined;
    own.terminate();
    solver.stop();
    if (!shown && records.length === 0 && !fragment) return giveUp(reason);
    // What never came to be shown may be the cause, so it is not tried again.
    startApp(program, '', shown ? await readRecords() : []);
    complain(
      `Gridwright had to start again: ${reason}. ${shown ? 'Your saved work is restored.' : 'What it was opening is left as it is.'}`,
    );
  }

  /** @type {Record<string, (order: Order, ...values: any[]) => unknown>} */
  const orders = {
    show: (_, html) => (unshown = html),
    heard() {},
    download: (_, name, data) => download(name, data),
    startSolver: ({ job }, name, files) => solver.start(name, files, (message) => handOver(own, { ...message, job })),
    stopSolver: solver.stop,
    store: (_, key, data) =>
      writeRecord(key, data).catch((error) => {
        send({ kind: 'not-stored', text: error?.name === 'QuotaExceededError' ? 'its storage is full' : 'it allows this page no storage' });
      }),
    copy: (_, text) =>
      (navigator.clipboard?.writeText(text) ?? Promise.reject()).catch(() =>
        complain('The browser would not copy the link. Copy it from its field.'),
      ),
    savePage: (_, name, work) => savePage(name, work).catch((error) => complain(`The page could not be saved: ${error.message}.`)),
    ended: () => restart('it ran out of memory, or met a fault of its own'),
  };

  own.onerror = (event) => restart(event.message ?? 'its worker could not start');
  own.onmessage = ({ data }) => {
    if (watchLife(data, () => restart('its worker was ended from outside'))) return;
    orders[data.kind](data, ...data.values);
    if (data.kind !== 'show' && data.kind !== 'heard') return;
    if (data.heard < sent) return; // a later page is on its way, and this one would take back what the user has just done
    const html = unshown;
    unshown = undefined;
    if (html) patch(root, html);
    if (html && !shown) {
      shown = true;
      solver.prepare();
      keepOffline(act).catch(() => {}); // the page works without, and the next visit tries again
    }
    if (shown) root.ariaBusy = 'false';
  };
  own.postMessage({ modules: { program }, visit: { address: location.href.split('#')[0], fragment, records } });
}

async function start() {
  recallTheme();
  const [program, records] = await Promise.all([compile('gridwright.wasm'), readRecords()]);
  const [navigation] = /** @type {PerformanceNavigationTiming[]} */ (performance.getEntriesByType('navigation'));
  const resumes = navigation?.type === 'reload' && records.length > 0;
  startApp(program, takeFragment() || (resumes ? '' : (document.getElementById('work')?.getAttribute('content') ?? '')), records);
  listenToControls(root, act);
  listenToDiagram(root, act);
  listenToGrid(root, act);
  listenToExports(root, act, complain);
  acceptUploads(root, send);
  addEventListener('hashchange', () => act('follow', '', takeFragment()));
}

start().catch(giveUp);
