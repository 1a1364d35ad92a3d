// A planner, a stakeholder and a class, each from start to end.
import assert from 'node:assert/strict';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after, afterEach, before, test } from 'node:test';
import { pathToFileURL } from 'node:url';
import {
  assertExpected,
  closePages,
  csv,
  download,
  enter,
  finish,
  inspect,
  inspectAtBothWidths,
  launch,
  open,
  plan,
  press,
  serveSite,
  settle,
  totalCost,
} from './browser.mjs';
import { thorough } from './thorough.mjs';

let browser, site;
before(async () => ([browser, site] = await Promise.all([launch(), serveSite()])));
afterEach(() => closePages(browser));
after(() => Promise.all([browser.close(), site.close()]));

const text = (page, selector) => page.locator(selector).innerText();
const money = (words) => Number(words.match(/[\d,]{4,}/)[0].replaceAll(',', ''));

async function paste(page, selector, cells) {
  await page.locator(selector).evaluate((cell, data) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData('text/plain', data);
    cell.dispatchEvent(new ClipboardEvent('paste', { clipboardData, bubbles: true, cancelable: true }));
  }, cells);
  await settle(page);
}

test('a planner sees the problem, edits, plans, compares and sweeps, and finds it all again after a reload', async () => {
  const { page, requests, errors } = await open(browser);
  await press(page, 'Examples');
  await inspectAtBothWidths(page, 'gallery');
  await press(page, 'A growing village');
  assert.match(await text(page, '#problem'), /first breaks a limit in year 2.*line River/);
  assert.equal(await page.locator('.diagram .gauge[data-level=f]').count(), 1);
  await inspectAtBothWidths(page, 'feeder');
  const first = await plan(page);
  assertExpected('village', first);

  await press(page, 'Why');
  await inspectAtBothWidths(page, 'Why');
  assert.equal(await page.locator('.reasons li').count(), 3);
  assert.equal(await page.locator('#worth .diagram .gauge').count(), 7);

  await press(page, 'Case');
  await press(page, 'Allow or forbid a battery at Market');
  await press(page, 'Allow or forbid a battery at Farm');
  await press(page, 'Tables');
  await press(page, 'storage');
  assert.equal(await page.getByLabel('bus, row 2').inputValue(), 'Harbour Clinic Farm');
  await page.keyboard.press('Control+z');
  await press(page, 'Undo');
  assert.equal(await page.getByLabel('bus, row 2').inputValue(), 'Market Harbour Clinic');

  await press(page, 'lines');
  await page.getByLabel('rating_kva, row 5').fill('many');
  await page.keyboard.press('Enter');
  await page.locator('#cell-3-5[aria-invalid=true]').waitFor();
  assert.equal(await page.evaluate(() => document.activeElement.id), 'cell-4-5');
  await inspectAtBothWidths(page, 'tables');
  await paste(page, '#cell-3-4', '0.8\t800\r\n0.6\t650\r\n');
  assert.deepEqual([await page.inputValue('#cell-3-5'), await page.inputValue('#cell-4-5')], ['800', '650']);
  await press(page, 'Result');
  await page.locator('#outdated').waitFor();
  const second = await plan(page);
  assert.ok(second < first);

  await press(page, 'Explore');
  await press(page, 'Runs');
  assert.equal(money(await text(page, '#comparison .finding')), Math.round(first) - Math.round(second));
  assert.match(await text(page, '#comparison'), /lines.csv: rating_kva of River\s+560\s+800/);
  await inspectAtBothWidths(page, 'runs');

  await press(page, 'Sweep');
  await enter(page, '#sweep-key', 'lines.rating_kva@River');
  await enter(page, '#sweep-values', '70%, 800');
  await press(page, 'Run the sweep');
  await page.locator('#sweep .finding').waitFor();
  const [planned] = JSON.parse(await page.locator('#chart-sweep-cost').getAttribute('data-chart')).series;
  assert.ok(Math.abs(planned.data[0] / first - 1) < 2e-4 && Math.abs(planned.data[1] / second - 1) < 2e-4, String(planned.data));
  await inspectAtBothWidths(page, 'sweep');

  await page.reload();
  assert.equal(await totalCost(page), second);
  await press(page, 'Explore');
  await press(page, 'Sweep');
  await page.locator('#chart-sweep-cost').waitFor();
  await press(page, 'Runs');
  await press(page, 'Open run 1');
  assert.equal(await totalCost(page), first);
  assert.deepEqual([...requests, ...errors], []);
});

test('a diagram of 500 buses is searched, zoomed and played', async () => {
  const { page, errors } = await open(browser);
  const numbers = Array.from({ length: 499 }, (_, i) => i + 1);
  const parent = (n) => (n % 20 === 1 ? Math.floor(n / 40) : n - 1);
  await page.setInputFiles('input[type=file]', [
    csv('settings.csv', 'key,value\nyears,1\n'),
    csv('buses.csv', `bus,base_kv,load_kw\nB0,11,0\n${numbers.map((n) => `B${n},11,8\n`).join('')}`),
    csv(
      'lines.csv',
      `line,from,to,r_ohm,x_ohm,rating_kva\n${numbers.map((n) => `L${n},B${parent(n)},B${n},0.1,0.1,${n < 20 ? 5000 : 170}\n`).join('')}`,
    ),
    csv(
      'profiles.csv',
      `day,days_per_year,hour,price,load\n${[0.4, 0.7, 1, 0.5].map((load, i) => `d,365,${6 * i},0.1,${load}\n`).join('')}`,
    ),
  ]);
  await page.getByText('500 buses').waitFor();
  await plan(page);
  await page.locator('#layer').selectOption('loading');
  await settle(page);
  const sought = page.locator('[data-bus=B481]');
  const isInView = async () => {
    const [inner, outer] = [await sought.boundingBox(), await page.locator('#diagram').boundingBox()];
    return (
      inner.y >= outer.y &&
      inner.y + inner.height <= outer.y + outer.height &&
      inner.x >= outer.x &&
      inner.x + inner.width <= outer.x + outer.width
    );
  };
  await page.getByLabel('Find a bus or line').fill('b481');
  assert.ok(await isInView());
  assert.ok((await sought.locator('> text').first().boundingBox()).height >= 8, 'its name can be read');

  // 19 buses of 8 kW hang from L481, which is rated 170 kVA.
  const loading = async () => parseInt(await sought.locator('.gauge text').textContent());
  assert.equal(await text(page, '#clock'), '12:00');
  assert.ok(Math.abs((await loading()) - 152 / 1.7) < 4);
  await page.screenshot({ path: 'out/screenshots/large.png' });
  await press(page, 'Play the day');
  await page.locator('#clock').getByText('18:00').waitFor();
  await press(page, 'Play the day');
  await page.getByLabel('Time of day').fill('0');
  assert.ok(Math.abs((await loading()) - (0.4 * 152) / 1.7) < 2);

  await press(page, 'Fit');
  assert.ok(
    await page
      .locator('#diagram')
      .evaluate((view) => view.scrollHeight <= view.clientHeight + 1 && view.scrollWidth <= view.clientWidth + 1),
  );
  await page.screenshot({ path: 'out/screenshots/large-fitted.png' });
  assert.deepEqual(errors, []);
});

test('a stakeholder opens a link, a page and a file, and prints the report', async (t) => {
  const sender = (await open(browser, site.url, { permissions: ['clipboard-read', 'clipboard-write'] })).page;
  await enter(sender, '#currency', 'CHF');
  const total = await plan(sender);
  await press(sender, 'Share');
  await press(sender, 'Copy the link');
  await inspectAtBothWidths(sender, 'share');
  const link = await sender.evaluate(() => navigator.clipboard.readText());
  const [html, file] = [await download(sender, 'Save as one HTML file'), await download(sender, 'Save as a file')];
  assert.ok(html.buffer.length <= 8e6);

  const { page, requests, errors } = await open(browser, link);
  assert.equal(await totalCost(page), total);
  assert.match(await text(page, '#total-cost'), /^CHF\s2,0/);
  await press(page, 'Report');
  await inspectAtBothWidths(page, 'report');
  const report = await text(page, '#view');
  for (const part of ['Recommendation', 'Business case', 'Assumptions', 'In money, the gap is CHF', 'Lowest voltage', 'Discharging']) {
    assert.ok(report.includes(part), part);
  }
  assert.match((await page.pdf({ path: 'out/screenshots/report.pdf', format: 'A4' })).toString('latin1'), /\/Count [2-7]\b/);
  assert.match((await download(page, 'SVG of Dispatch')).buffer.toString(), /^<svg[^]*Discharging/);
  assert.match((await download(page, 'SVG of the diagram')).buffer.toString(), /Harbour[^]*id="symbol-built"/);
  const png = await download(page, 'PNG of the diagram');
  writeFileSync('out/screenshots/diagram.png', png.buffer);
  assert.ok(png.buffer.toString('latin1', 1, 4) === 'PNG' && png.buffer.length > 10_000);
  assert.match((await download(page, 'CSV of Cost breakdown')).buffer.toString(), new RegExp(`^Total,${Math.round(total)},`, 'm'));
  assert.ok((await download(page, 'xlsx of Cost breakdown')).buffer.includes('xl/workbook.xml'));
  assert.deepEqual([...requests.filter((url) => !url.startsWith(site.url) || url.includes('work=')), ...errors], []);

  await page.goto(link.slice(0, -40));
  await page.getByText('The link cannot be opened: it is damaged').waitFor();
  assert.equal(await totalCost(page), total);

  const folder = mkdtempSync(join(tmpdir(), 'gridwright-'));
  t.after(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, html.name), html.buffer);
  const mailed = await open(browser, pathToFileURL(join(folder, html.name)).href);
  assert.equal(await totalCost(mailed.page), total);
  await enter(mailed.page, '#set-years', '1');
  const shorter = await plan(mailed.page);
  await press(mailed.page, 'Share');
  writeFileSync(join(folder, 'reply.html'), (await download(mailed.page, 'Save as one HTML file')).buffer);
  const reply = await open(browser, pathToFileURL(join(folder, 'reply.html')).href);
  assert.equal(await totalCost(reply.page), shorter);
  await reply.page.setInputFiles('input[type=file]', file);
  await reply.page.locator(`#total-cost[data-value="${total}"]`).waitFor();
  assert.deepEqual([...mailed.requests, ...mailed.errors, ...reply.errors], []);
});

test('a class places batteries by keyboard, compares with the optimum, and follows a lesson', async () => {
  const { page, requests, errors } = await open(browser, undefined, { viewport: { width: 1920, height: 1080 } });
  await press(page, 'Explore');
  await finish(page);
  const nothing = money(await text(page, '#score'));
  assert.match(await text(page, '#placing .verdicts'), /must be cut off to keep.*River/);

  async function place(bus, year) {
    await page.locator('#place-year').fill(String(year));
    await page.getByRole('button', { name: 'Place a battery at Substation' }).focus();
    while ((await page.evaluate(() => document.activeElement.parentNode.dataset.bus)) !== bus) await page.keyboard.press('ArrowRight');
    await page.keyboard.press('Enter');
    await finish(page);
    return money(await text(page, '#score'));
  }
  assert.ok((await place('School', 1)) > nothing, 'a battery before the overloaded line relieves nothing');
  await press(page, 'Compare with the optimum');
  await page.getByText('more than the optimum').waitFor();
  await inspectAtBothWidths(page, 'place');
  await press(page, 'Start again');
  await place('Clinic', 2);
  await place('Clinic', 3);
  assertExpected('village', await place('Harbour', 4));
  assert.match(await text(page, '#verdict'), /You have found the optimum/);

  await page.getByText('Why does a battery pay here').click();
  await press(page, 'Try step 2');
  await page.getByText('Build nothing').waitFor();
  await page.getByText('Gap', { exact: true }).first().focus();
  await page.getByText('Terms used here').click();
  await page.getByText('The tree of lines that carries power').waitFor();
  await press(page, 'Light or dark');
  await inspect(page, 'lesson');
  assert.deepEqual([...requests, ...errors], []);
});

for (const [example, years, views] of [
  ['data-centres-congested', '3', ['Overview', 'Prices', 'Requests', 'Costs', 'Bargaining', 'Report']],
  ['battery-or-cable', '2', ['Reliability', 'Leeway', 'Report']],
]) {
  test(`the views of ${example} are all there behind a link`, thorough, async () => {
    const sender = (await open(browser, site.url, { serviceWorkers: 'block' })).page;
    await sender.getByLabel('Start from an example').selectOption(example);
    await settle(sender);
    await enter(sender, '#set-years', years);
    await inspect(sender, example);
    const total = await plan(sender);
    await press(sender, 'Share');
    const { page, errors } = await open(browser, await sender.inputValue('#link'), { serviceWorkers: 'block' });
    assert.equal(await totalCost(page), total);
    for (const view of views) {
      await press(page, view);
      await inspect(page, `${example}-${view}`);
      assert.equal(await page.locator('.banner.bad').count(), 0);
    }
    assert.deepEqual(
      errors.filter((error) => !error.includes('Service Worker')),
      [],
    );
  });
}
