// The entry point of the page: it shows what Go renders, and tells Go what the user does.
import { Idiomorph } from 'idiomorph';
import { drawCharts } from './charts.mjs';
import { compile } from './modules.mjs';
import { runProgram } from './program.mjs';
import { createSolver } from './solver.mjs';
import { acceptUploads } from './uploads.mjs';

const root = /** @type {HTMLElement} */ (document.getElementById('app'));

/** @type {(message: Message) => void} */
let deliver = () => {};
// Patching the document can itself fire events, so each waits until Go has returned.
/** @type {(message: Message) => void} */
const send = (message) => queueMicrotask(() => deliver(message));

/** @param {string} html */
function show(html) {
  Idiomorph.morph(root, html, {
    morphStyle: 'innerHTML',
    ignoreActiveValue: document.activeElement?.matches('input[type=text]'),
    callbacks: {
      beforeNodeMorphed(node, wanted) {
        if (!(node instanceof HTMLElement && node.dataset.chart && wanted instanceof HTMLElement)) return true;
        node.dataset.chart = wanted.dataset.chart; // what is inside belongs to ECharts
        return false;
      },
      beforeAttributeUpdated: (name) => name !== 'open', // the user folds and unfolds
    },
  });
  drawCharts(root);
}

/** @type {(name: string, data: Uint8Array<ArrayBuffer>) => void} */
function download(name, data) {
  const href = URL.createObjectURL(new Blob([data]));
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

for (const [type, selector] of [
  ['click', 'button'],
  ['change', 'select, input[type=text]'],
  ['input', 'input[type=range]'],
]) {
  root.addEventListener(type, ({ target }) => {
    const control = /** @type {HTMLInputElement | null} */ (/** @type {Element} */ (target).closest(selector));
    if (control?.dataset.action) send({ kind: 'act', action: control.dataset.action, name: control.name, value: control.value });
  });
}
acceptUploads(root, send);

/** @param {unknown} reason */
function giveUp(reason) {
  const text = `Gridwright cannot go on: ${reason}. Reload the page in a current browser. From a disk, open gridwright.html.`;
  root.prepend(Object.assign(document.createElement('p'), { className: 'banner bad', role: 'alert', textContent: text }));
}

async function start() {
  const program = await compile('gridwright.wasm');
  const solver = createSolver(program, send);
  /** @type {(listener: typeof deliver) => void} */
  const listen = (listener) => {
    deliver = listener;
    solver.prepare();
  };
  Object.assign(globalThis, { gridwrightHost: { show, download, listen, startSolver: solver.start, stopSolver: solver.stop } });
  await runProgram(program, { argv: ['page'], exit: () => giveUp('it ran out of memory, or met a fault of its own') });
}

start().catch(giveUp);
