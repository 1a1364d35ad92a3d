// Keeps an ECharts plot in each element that has its options in data-chart.
import { BarChart, LineChart } from 'echarts/charts';
import { GridComponent, LegendScrollComponent, TooltipComponent } from 'echarts/components';
import { init, use } from 'echarts/core';
import { SVGRenderer } from 'echarts/renderers';

use([BarChart, LineChart, GridComponent, LegendScrollComponent, TooltipComponent, SVGRenderer]);

/** @type {Map<HTMLElement, {chart: import('echarts/core').ECharts, options?: string}>} */
const drawn = new Map();
/** Plots are drawn one to a task, so that many together do not freeze the page. @type {Set<HTMLElement>} */
const due = new Set();
const sizes = new ResizeObserver((entries) => entries.forEach(({ target }) => schedule(/** @type {HTMLElement} */ (target))));

/** @param {HTMLElement} element */
function schedule(element) {
  if (due.size === 0) setTimeout(drawNext);
  due.add(element);
}

/** While the page is printed, plots keep their size for the paper. */
let printing = false;

function drawNext() {
  const [element] = due;
  if (due.delete(element) && due.size > 0) setTimeout(drawNext);
  if (printing || !element?.isConnected || !element.dataset.chart || element.clientWidth === 0) return;
  const plot = drawn.get(element) ?? { chart: init(element, null, { renderer: 'svg' }) };
  const { chart } = plot;
  if (chart.getWidth() !== element.clientWidth || chart.getHeight() !== element.clientHeight)
    chart.resize({ width: 'auto', height: 'auto' });
  if (plot.options !== element.dataset.chart) chart.setOption(JSON.parse((plot.options = element.dataset.chart)), { notMerge: true });
  makeScalable(element, chart);
  if (!drawn.has(element)) sizes.observe(element);
  drawn.set(element, plot);
}

/** @type {(element: HTMLElement, chart: import('echarts/core').ECharts) => void} */
const makeScalable = (element, chart) =>
  element.querySelector('svg')?.setAttribute('viewBox', `0 0 ${chart.getWidth()} ${chart.getHeight()}`);

// On paper a plot has the same size, whatever the screen.
addEventListener('beforeprint', () => {
  while (due.size > 0) drawNext();
  printing = true;
  for (const [element, { chart }] of drawn) {
    chart.resize({ width: element.closest('.wide') ? 820 : 440, height: element.matches('.tall') ? 400 : 290 });
    chart.getZr().flush(); // no frame comes before the print
    makeScalable(element, chart);
  }
});
addEventListener('afterprint', () => {
  printing = false;
  drawn.forEach((_, element) => schedule(element));
});

/** @param {HTMLElement} root */
export function drawCharts(root) {
  for (const [element, { chart }] of drawn) {
    if (element.isConnected) continue;
    chart.dispose();
    sizes.unobserve(element);
    drawn.delete(element);
  }
  for (const element of /** @type {NodeListOf<HTMLElement>} */ (root.querySelectorAll('[data-chart]'))) {
    if (drawn.get(element)?.options !== element.dataset.chart) schedule(element);
  }
}
