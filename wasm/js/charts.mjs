// Keeps an ECharts plot in each element that has its options in data-chart.
import { BarChart, LineChart } from 'echarts/charts';
import { GridComponent, LegendScrollComponent, TooltipComponent } from 'echarts/components';
import { init, use } from 'echarts/core';
import { SVGRenderer } from 'echarts/renderers';

use([BarChart, LineChart, GridComponent, LegendScrollComponent, TooltipComponent, SVGRenderer]);

/** @type {Map<Element, {chart: import('echarts/core').ECharts, options?: string}>} */
const drawn = new Map();
const sizes = new ResizeObserver((entries) => entries.forEach(({ target }) => drawn.get(target)?.chart.resize()));

/** @param {HTMLElement} root */
export function drawCharts(root) {
  for (const [element, { chart }] of drawn) {
    if (element.isConnected) continue;
    chart.dispose();
    sizes.unobserve(element);
    drawn.delete(element);
  }
  for (const element of /** @type {NodeListOf<HTMLElement>} */ (root.querySelectorAll('[data-chart]'))) {
    const plot = drawn.get(element) ?? { chart: init(element, null, { renderer: 'svg' }) };
    if (plot.options === element.dataset.chart) continue;
    plot.options = element.dataset.chart;
    plot.chart.setOption(JSON.parse(plot.options ?? '{}'), { notMerge: true });
    drawn.set(element, plot);
    sizes.observe(element);
  }
}
