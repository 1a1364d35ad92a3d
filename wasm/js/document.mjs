// Patches what Go renders into the document.
import { Idiomorph } from 'idiomorph';
import { drawCharts } from './charts.mjs';
import { restoreDiagram } from './diagram.mjs';

/** The field into which the user has typed something that Go has not been told yet. */
let typing = /** @type {EventTarget | null} */ (null);
document.addEventListener('input', ({ target }) => (typing = target));
document.addEventListener('change', () => (typing = null));

/** @type {(root: HTMLElement, html: string) => void} */
export function patch(root, html) {
  const place = () => `${root.querySelector('#columns')?.className} ${root.querySelector('#sharing')?.id}`;
  const before = place();
  // These are large, and seldom change. After something that the user did, the fields in the panel may need setting back.
  const steady = root.ariaBusy === 'true' ? 'svg, .table' : 'svg, .table, aside';
  Idiomorph.morph(root, html, {
    morphStyle: 'innerHTML',
    ignoreActiveValue: typing === document.activeElement,
    callbacks: {
      beforeNodeMorphed(node, wanted) {
        if (node instanceof HTMLElement && node.dataset.chart && wanted instanceof HTMLElement && wanted.dataset.chart) {
          node.dataset.chart = wanted.dataset.chart; // what is inside belongs to ECharts
          return false;
        }
        if (node instanceof HTMLElement && 'kept' in node.dataset) return false;
        return !(node instanceof Element && node.matches(steady) && node.isEqualNode(wanted));
      },
      beforeAttributeUpdated: (name) => name !== 'open', // the user folds and unfolds
    },
  });
  if (place() !== before) scrollTo(0, 0); // another section, or the panel for sharing, starts at the top
  drawCharts(root);
  restoreDiagram();
}
