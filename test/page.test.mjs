import assert from 'node:assert/strict';
import { readFileSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import { after, afterEach, before, test } from 'node:test';
import {
  assertExpected,
  closePages,
  csv,
  download,
  finish,
  inspect,
  inspectAtBothWidths,
  launch,
  open,
  plan,
  press,
  settle,
  tablesOf,
} from './browser.mjs';
import { thorough } from './thorough.mjs';

let browser;
before(async () => (browser = await launch()));
afterEach(() => closePages(browser));
after(() => browser.close());

test('the single file plans an uploaded case offline, and shows every view', async () => {
  assert.ok(statSync('dist/gridwright.html').size <= 8e6);
  const { page, requests, errors } = await open(browser);
  await page.setInputFiles('input[type=file]', tablesOf('testcases/outages34'));
  await page.getByRole('heading', { name: 'Your case' }).waitFor();
  const total = await plan(page);
  assertExpected('outages34', total);

  const { builds, total_cost: downloaded } = JSON.parse((await download(page, 'result.json')).buffer);
  assert.equal(downloaded, total);
  assert.equal(await page.locator('#schedule tbody tr').count(), builds.length);
  for (const year of [1, builds[0].year]) {
    await page.locator('#year').fill(String(year));
    await settle(page);
    assert.equal(await page.locator('.diagram .size').count(), builds.filter((build) => build.year <= year).length);
  }
  await inspect(page, 'Overview');

  await press(page, 'Operation');
  await page.getByLabel('Day', { exact: true }).selectOption({ label: 'storm (1 a year)' });
  await page.getByText('Out of service on this day: B25-B26').waitFor();
  await page.locator('#chart-dispatch').getByText('Discharging').waitFor();
  for (const view of ['Operation', 'Costs', 'Reliability', 'Convergence']) {
    await press(page, view);
    await page.locator('.chart svg path').first().waitFor({ state: 'attached' });
    await inspect(page, view);
  }
  await page.setViewportSize({ width: 380, height: 800 });
  await page.waitForFunction(() => document.documentElement.scrollWidth <= 380);
  assert.deepEqual([...requests, ...errors], []);
});

test('bad input is listed and kept, and names stay text', async () => {
  const { page, errors } = await open(browser);
  const markup = '<img src=x onerror=alert(1)>';
  const storage = (bus) => csv('storage.csv', `storage;bus;status;power_kw;energy_kwh;cost\n${markup};${bus};candidate;50;150;9\n`);
  await page.setInputFiles('input[type=file]', storage('Klinic'));
  assert.match(await page.locator('#problems').innerText(), /storage.csv, row 2, column "bus".*Did you mean "Clinic"/);
  await inspect(page, 'problems');
  await page.setInputFiles('input[type=file]', storage('Clinic'));
  await page.locator('#problems').waitFor({ state: 'detached' });
  await page.getByLabel('Horizon').fill('1');
  await plan(page);
  assert.match(await page.locator('#answer').innerText(), /present value, 1 year/);
  await press(page, 'Result');
  assert.ok((await page.locator('#schedule').innerText()).includes(markup));
  await press(page, 'Operation');
  await page.locator('#chart-charge').hover();
  assert.equal(await page.locator('img').count(), 0);
  assert.deepEqual(errors, []);
});

test('a case arrives as a zip, as a folder, or by dropping', async () => {
  const { page, errors } = await open(browser);
  await page.setInputFiles('input[type=file]', await download(page, 'Download a template'));
  await page.getByText('3 buses, 2 lines').waitFor();
  assert.ok((await plan(page)) > 0);

  const [chooser] = await Promise.all([page.waitForEvent('filechooser'), press(page, 'Choose a folder')]);
  await chooser.setFiles('testcases/outages34');
  await page.getByRole('heading', { name: 'outages34' }).waitFor();

  const tables = tablesOf('testcases/village').map((path) => [basename(path), readFileSync(path, 'utf8')]);
  await page.evaluate((files) => {
    const dataTransfer = new DataTransfer();
    for (const [name, text] of files) dataTransfer.items.add(new File([text], name));
    document.body.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true }));
  }, tables);
  await page.getByText('8 buses, 7 lines').waitFor();
  assert.deepEqual(errors, []);
});

test('workers share the days in the browser, change nothing, and end with the job', async () => {
  const totals = [];
  for (const workers of [1, 3]) {
    const { page, errors } = await open(browser);
    const settings = `${readFileSync('testcases/outages34/settings.csv', 'utf8')}workers,${workers}\n`;
    const tables = tablesOf('testcases/outages34').map((path) =>
      csv(basename(path), path.endsWith('settings.csv') ? settings : readFileSync(path)),
    );
    await page.setInputFiles('input[type=file]', tables);
    await page.getByRole('heading', { name: 'Your case' }).waitFor();
    await finish(page);
    const ended = [];
    page.on('worker', (worker) => ended.push(new Promise((resolve) => worker.on('close', resolve))));
    totals.push(await plan(page));
    assert.equal((await Promise.all(ended)).length, workers);
    assert.deepEqual(errors, []);
  }
  assert.equal(totals[0], totals[1]);
});

test('a year becomes days, is replayed, and its worst days join the study', thorough, async () => {
  const { page, requests, errors } = await open(browser);
  await page.getByLabel('Start from an example').selectOption('weather');
  await settle(page);
  await page.getByLabel('Horizon').fill('3');
  await plan(page);
  await press(page, 'Days');
  assert.equal(await page.locator('.calendar rect').count(), 365);
  const days = await page.locator('#study-days tbody tr').count();
  await page.getByLabel('Series', { exact: true }).selectOption({ label: 'wind' });
  await page.locator('#chart-fan').getByText('95% of samples').waitFor();
  await inspect(page, 'Days');

  await press(page, 'Check');
  await press(page, 'Replay every day');
  await page.getByText('Over every day of the synthetic year').waitFor();
  await press(page, 'Assess');
  await page.getByText('Deviation over seeds').waitFor({ timeout: 180_000 });
  await inspect(page, 'Check');
  assert.equal(JSON.parse((await download(page, 'Download the replay')).buffer).worst_days.length, 3);

  await press(page, 'Add these days to the study, and solve again');
  await page.locator('#total-cost').waitFor();
  await press(page, 'Days');
  assert.equal(await page.locator('#study-days tbody tr').count(), days + 3);
  assert.deepEqual([...requests, ...errors], []);
});

test('a dispatchable feeder shows its plan against the scenarios, for any year and day', async () => {
  const { page, requests, errors } = await open(browser);
  await page.getByLabel('Start from an example').selectOption('solar-park');
  await settle(page);
  assertExpected('solar-park', await plan(page));
  const { days } = JSON.parse((await download(page, 'result.json')).buffer).dispatchability;
  await press(page, 'Dispatchability');
  await page.locator('#year').fill('2');
  await page.getByLabel('Day', { exact: true }).selectOption({ label: 'summer (200 a year)' });
  await settle(page);
  const day = days.find(({ year, day }) => year === 2 && day === 'summer');
  for (const [chart, planned] of Object.entries({ after: day.plan_kw, before: day.plan_kw_without_storage })) {
    await page.locator(`#chart-${chart}`).getByText('Day-ahead plan').waitFor();
    const { series } = JSON.parse(await page.locator(`#chart-${chart}`).getAttribute('data-chart'));
    assert.equal(series.length, 6 + 1);
    series.at(-1).data.forEach((kw, step) => assert.ok(Math.abs(kw - planned[step]) < 0.06, `${chart}, step ${step}`));
  }
  await inspectAtBothWidths(page, 'Dispatchability');
  assert.deepEqual([...requests, ...errors], []);
});

test('lines appear on the diagram in their years, and the options stand side by side', async () => {
  const { page, requests, errors } = await open(browser);
  const strokes = (kind) => page.locator(`.diagram .line.${kind}`).count();
  await page.getByLabel('Start from an example').selectOption('estate');
  await settle(page);
  await page.getByText('Candidate connection').waitFor();
  assert.deepEqual([await strokes('proposed'), await strokes('upgradable')], [4, 2]);
  await inspect(page, 'candidates');
  const total = await plan(page);
  assertExpected('estate', total);
  const { builds } = JSON.parse((await download(page, 'result.json')).buffer);
  assert.equal(await page.locator('#schedule tbody tr').count(), builds.length);
  for (const year of [1, 3, 2]) {
    await page.locator('#year').fill(String(year));
    await settle(page);
    const standing = builds.filter((build) => !build.bus && build.year <= year);
    assert.equal(await strokes('upgraded'), standing.filter((build) => build.replaces).length);
    assert.equal(await strokes('connection'), year - 1);
  }
  await inspectAtBothWidths(page, 'lines');

  await press(page, 'Business case');
  assert.match(await page.locator('#business .finding').innerText(), /^Against wires alone/);
  await inspect(page, 'wires');

  await press(page, 'Options');
  await press(page, 'Compare');
  await page.getByRole('columnheader', { name: 'Lines only' }).waitFor();
  await inspectAtBothWidths(page, 'Options');
  const [storage, lines, both] = JSON.parse((await download(page, 'Download the comparison')).buffer).options;
  assert.ok(both.total_cost === total && storage.total_cost > total && lines.total_cost > total);
  assert.ok(storage.builds.every((build) => !build.replaces) && lines.builds.every((build) => !build.bus));
  assert.deepEqual([...requests, ...errors], []);
});

test("a battery's business case adds up, and follows a tariff typed into the form", async () => {
  const { page, requests, errors } = await open(browser);
  await page.getByLabel('Start from an example').selectOption('peak-shaving');
  await settle(page);
  assertExpected('peak-shaving', await plan(page));
  const { npv, deferral } = JSON.parse((await download(page, 'result.json')).buffer).business_case.against_nothing;
  await press(page, 'Business case');
  await page.locator('#chart-waterfall-1').getByText('Deferred upgrades').waitFor();
  const { series } = JSON.parse(await page.locator('#chart-cash-1').getAttribute('data-chart'));
  assert.ok(deferral > 0 && Math.abs(series.at(-1).data.at(-1) - npv) <= 0.5);
  await inspectAtBothWidths(page, 'Business');

  await page.getByText('All other settings').click();
  await page.getByLabel('Time-of-use tariff').fill('0.12');
  await page.getByLabel('Horizon').fill('2');
  await page.locator('[id="group-Business case"] summary').click();
  await page.getByLabel('Plan the alternatives').selectOption('no');
  await plan(page);
  await page.getByText('Building nothing is best').waitFor();
  await press(page, 'Find the price at which a battery pays');
  await page.getByText('That changes below').waitFor();
  assert.ok(JSON.parse((await download(page, 'result.json')).buffer).business_case.break_even.price_share < 1);
  await inspect(page, 'break-even');
  assert.deepEqual([...requests, ...errors], []);
});

test('generators are built, each bus shows its room, and renewables are compared', async () => {
  const { page, requests, errors } = await open(browser);
  await page.getByLabel('Start from an example').selectOption('wind-valley');
  await settle(page);
  assertExpected('wind-valley', await plan(page));
  const { builds } = JSON.parse((await download(page, 'result.json')).buffer);
  assert.equal(await page.locator('#schedule tbody tr').count(), builds.length);
  await page.locator('#layer').selectOption({ label: 'Room for load' });
  await page.locator('#year').fill('1');
  await page.locator('#hosting[aria-busy=false]').getByText('Hosting capacity in year 1').waitFor();
  const figures = await page.locator('#hosting tbody td:nth-child(4)').allTextContents();
  assert.deepEqual(await page.locator('.diagram .room text').allTextContents(), figures);
  assert.match((await download(page, 'Download the capacities')).buffer.toString(), /Ridge,load,[\d.]+,\w+,.*,1,/);
  await inspectAtBothWidths(page, 'hosting');

  await page.locator('#year').fill('3');
  await press(page, 'Operation');
  await page.locator('#chart-reactive').getByText('Capacitors').waitFor();
  await inspect(page, 'generators');
  await press(page, 'Renewables');
  await press(page, 'Compare with and without');
  await page.getByText('They lower the total cost').waitFor();
  await inspectAtBothWidths(page, 'Renewables');
  assert.deepEqual([...requests, ...errors], []);
});

test("each year's topology is drawn and listed, and the gap is on the objective", async () => {
  const { page, errors } = await open(browser);
  await page.setInputFiles('input[type=file]', [
    csv('settings.csv', 'key,value\nyears,2\nvoltage_weight,500\n'),
    csv('buses.csv', 'bus,base_kv,load_kw\nS,11,0\nA,11,300\nB,11,300\nC,11,400\nD,11,50\n'),
    csv(
      'lines.csv',
      'line,from,to,r_ohm,x_ohm,status,switchable\nSA,S,A,1,1\nAB,A,B,1,1\nBC,B,C,1,1,,yes\nSD,S,D,1,1\nDC,D,C,1,1,open,yes\n',
    ),
    csv('profiles.csv', 'day,days_per_year,hour,price,load\nd,365,0,0.1,1\n'),
  ]);
  await page.getByText('5 buses, 5 lines').waitFor();
  await plan(page);
  assert.match(await page.locator('#answer .tiles').innerText(), /Objective[^]*Gap\s+0(\.00\d*)?%/);
  assert.match(await page.locator('#topology tbody tr').first().innerText(), /open BC, and close DC/);
  assert.match(await page.locator('.diagram .line.open').textContent(), /^Line BC/);
  await inspect(page, 'switching');
  assert.deepEqual(errors, []);
});

test('separate operators, a tap changer and an outage of the grid are planned and shown', async () => {
  const { page, errors } = await open(browser);
  await page.setInputFiles('input[type=file]', [
    csv('settings.csv', 'key,value\nyears,1\nworkload_peak,80\noperators,separate\ntap_max_pu,1.04\n'),
    csv('buses.csv', 'bus,base_kv,load_kw\nS,11,0\nA,11,300\nB,11,200\n'),
    csv('lines.csv', 'line,from,to,r_ohm,x_ohm\nSA,S,A,1,1\nSB,S,B,1,1\n'),
    csv('generators.csv', 'generator,bus,p_max_kw,q_max_kvar,cost_per_kwh\nEngine,B,150,50,0.4\n'),
    csv('datacenters.csv', 'datacenter,bus,p_max_kw,workload_max\nNew,A,50,100\nOld,B,100,100\n'),
    csv('outages.csv', 'asset,day,hour,hours\nSA,storm,12,12\ngrid,storm,0,12\n'),
    csv(
      'profiles.csv',
      'day,days_per_year,hour,price,load,workload\nd,364,0,0.1,1,1\nd,364,12,0.1,1,1\nstorm,1,0,0.1,1,1\nstorm,1,12,0.1,1,1\n',
    ),
  ]);
  await page.getByText('3 buses, 2 lines').waitFor();
  await plan(page);
  await press(page, 'Operators');
  await page.getByRole('heading', { name: 'Work by site, with SA and grid out' }).waitFor();
  await inspect(page, 'operators');
  await press(page, 'Operation');
  await page.locator('#chart-datacentres').waitFor();
  assert.deepEqual(errors, []);
});
