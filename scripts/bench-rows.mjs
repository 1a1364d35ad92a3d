// What the benchmark runs.
import { cpSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { uncertainDay, yearOn55Buses } from './bench-cases.mjs';
import { writeMeasuredCase } from './bench-import.mjs';
import { firstVisit, memoryOverPlans, planInChromium } from './bench-page.mjs';
import { measure, typical } from './bench-run.mjs';
import { grown } from './bench-scale.mjs';

const SHARED = '../shared';
const CASES = `${SHARED}/cases`;
const OUT = 'out/bench';
export const REFERENCE = 'bench-outages34, reference Benders (B)';

/**
 * @typedef {{status: string, total_cost: number, lower_bound: number, bound_kind?: string}} Result
 * @typedef {object} Figures
 * @property {string} outcome
 * @property {number} [seconds]
 * @property {number} [firstPlan] seconds
 * @property {number} [mebibytes]
 * @property {{study: string, result: Result, narrowed?: boolean}} [claim] runs of one study must respect each other's bounds
 * @property {() => Promise<{ratio: string, result?: Result}>} [direct]
 * @typedef {{name: string, run: () => Promise<Figures>}} Row
 */

/** @type {(file: string) => any} */
const written = (file) => JSON.parse(readFileSync(`${OUT}/${file}`, 'utf8'));
/** @type {(result: Result) => string} */
const total = ({ status, total_cost, bound_kind = 'global' }) =>
  `${status} ${total_cost.toFixed(0)}${bound_kind === 'global' ? '' : ` (${bound_kind})`}`;
/** @type {(...args: string[]) => string[]} */
const command = (...args) => ['dist/gridwright', ...args, '--out', OUT];

const DIRECT_CUT_OFF = 20;

/** @type {(args: string[], seconds: number) => Promise<{ratio: string, result?: Result}>} */
async function direct(args, seconds) {
  const run = await measure([...args, '--set', 'method=direct'], DIRECT_CUT_OFF * seconds);
  if (run.status === null) return { ratio: `> ${DIRECT_CUT_OFF}` };
  const [ratio, result] = [(run.seconds / seconds).toFixed(1), run.status === 0 ? written('result.json') : undefined];
  return { ratio: result?.status === 'optimal' ? ratio : `fails at ${ratio}`, result };
}

/** @type {(name: string, folder: () => string, how?: {set?: string, study?: string, narrowed?: boolean, withDirect?: boolean}) => Row} */
const plan = (name, folder, { set, study = name, narrowed, withDirect } = {}) => ({
  name,
  async run() {
    const args = command('plan', folder(), ...(set ? ['--set', set] : []));
    const { seconds, mebibytes, progress } = await typical(args);
    const [result, firstPlan] = [written('result.json'), progress.find(({ text }) => /best plan +-?\d/.test(text))?.at];
    const figures = { outcome: total(result), seconds, mebibytes, firstPlan, claim: { study, result, narrowed } };
    return withDirect ? { ...figures, direct: () => direct(args, seconds) } : figures;
  },
});

/** @type {(name: string, args: () => string[], outcome: (run: import('./bench-run.mjs').Run) => string) => Row} */
const other = (name, args, outcome) => ({
  name,
  async run() {
    const run = await typical(args());
    return { ...run, outcome: outcome(run) };
  },
});

/** @type {(name: string, folder: () => string, setting: string) => Row} */
const reduce = (name, folder, setting) =>
  other(
    name,
    () => command('scenarios', folder(), '--set', setting),
    () => `${written('scenarios.json').days.length} × ${written('scenarios.json').days[0].scenarios} scenarios`,
  );

/** @type {(name: string, vary: string) => Row} */
const replan = (name, vary) =>
  other(
    `${name}, then ${vary}`,
    () => command('sweep', `${CASES}/${name}`, '--vary', vary.replace('=', '=x1,')),
    ({ progress }) => {
      const printed = progress.map(({ text }) => text).join('');
      const [first, both] = [...printed.matchAll(/^ *([\d.]+) s /gm)].map((match) => Number(match[1]));
      return `the second takes ${((both - first) / first).toFixed(2)} of the first`;
    },
  );

/** @type {(name: string, years: number, asSaved: boolean) => Row} */
const reading = (name, years, asSaved) =>
  other(
    name,
    () => {
      writeMeasuredCase('out/bench-cases/measured', years, { asSaved });
      return ['dist/gridwright', 'import', 'out/bench-cases/measured', '--out', `${OUT}-import`];
    },
    () => 'imported',
  );

/** @type {(name: string, folder: () => string) => Row} */
const inChromium = (name, folder) => ({
  name: `${name} in Chromium`,
  async run() {
    const { seconds, longestBlockMs } = await planInChromium(folder());
    return { seconds, outcome: `longest block ${longestBlockMs ? longestBlockMs.toFixed(0) : 'under 50'} ms` };
  },
});

/** @type {(preset: string, example: string) => string} */
function withPreset(preset, example) {
  const folder = `out/bench-cases/${preset}`;
  cpSync(`testcases/${example}`, folder, { recursive: true });
  writeFileSync(`${folder}/settings.csv`, `${readFileSync(`testcases/${example}/settings.csv`, 'utf8')}preset,${preset}\n`);
  return folder;
}

const PRESETS = { alobaidi: 'outages34', damavandi: 'peak-shaving', santos: 'wind-valley', vafamehr: 'data-centres', yi: 'solar-park' };

/** @type {Row[]} */
const own = [
  ...['village', 'battery-or-cable'].map((name) => plan(`testcases/${name}`, () => `testcases/${name}`, { withDirect: true })),
  plan('100 buses, 2 scenarios, 2 years', () => grown({})),
  plan('the same with 1,000 buses', () => grown({ buses: 1000 })),
  plan('the same with 20 scenarios', () => grown({ scenarios: 20 })),
  plan('the same with 20 years', () => grown({ years: 20 })),
  reading('a year of quarter hours, 100 columns', 1, false),
  reading('the same as a spreadsheet saves it', 1, true),
  reading('ten years of quarter hours', 10, false),
  {
    name: 'a first visit in Chromium',
    async run() {
      const { usableSeconds, seconds } = await firstVisit();
      return { seconds, outcome: `usable in ${usableSeconds.toFixed(1)} s; then the village plans` };
    },
  },
  {
    name: '20 plans in a row in Chromium',
    async run() {
      const { mebibytes, growthMebibytes } = await memoryOverPlans();
      return { mebibytes: Math.max(...mebibytes), outcome: `memory changes by ${growthMebibytes.toFixed(0)} MiB` };
    },
  },
  ...Object.entries(PRESETS).map(([preset, example]) => inChromium(`preset ${preset}`, () => withPreset(preset, example))),
];

const FEEDERS = ['bench-outages34', 'bench-dispatch55', 'bench-expand55', 'bench-hosting41', 'bench-value69'];
const SITINGS = ['bench-datacenter6', 'bench-datacenter118'];
/** @type {(name: string) => () => string} */
const given = (name) => () => `${CASES}/${name}`;

/** @type {Row[]} */
const ofShared = [
  {
    name: REFERENCE,
    async run() {
      const run = await typical([`${SHARED}/tools/reference/benders.mjs`, `${CASES}/bench-outages34`]);
      const result = JSON.parse(run.stdout);
      return { ...run, outcome: total(result), claim: { study: 'bench-outages34', result } };
    },
  },
  ...FEEDERS.map((name) => plan(name, given(name), { withDirect: true })),
  ...SITINGS.map((name) => plan(name, given(name))),
  plan('bench-dispatch55 with one worker', given('bench-dispatch55'), { set: 'workers=1' }),
  plan('bench-outages34 on the AC model', given('bench-outages34'), { set: 'network_model=ac' }),
  plan('bench-outages34, all built in year 1', given('bench-outages34'), {
    set: 'build_years=first',
    study: 'bench-outages34',
    narrowed: true,
  }),
  plan('bench-hosting41 on screened sites', given('bench-hosting41'), { set: 'screening_threshold=0.2', study: 'bench-hosting41' }),
  replan('bench-outages34', 'battery_price_factor=x0.9'),
  replan('bench-outages34', 'profiles.price=x1.1'),
  other(
    'case533mt_hi, imported and planned',
    () => command('plan', `${SHARED}/data/matpower/case533mt_hi.m`, '--assume', 'all', '--set', 'alternatives=no'),
    () => total(written('result.json')),
  ),
  plan('year-britain', given('year-britain')),
  ...['k-medoids', 'ds3'].map((method) => reduce(`365 days by ${method}`, given('year-britain'), `day_method=${method}`)),
  ...['k-medoids', 'ds3', 'fast-forward', 'fast-backward'].map((method) =>
    reduce(`3,000 samples by ${method}`, () => uncertainDay(CASES), `reduction=${method}`),
  ),
  other(
    'replay of a year on 55 buses',
    () => command('replay', yearOn55Buses(CASES), '--plan', 'out/bench-cases/year55/plan.json'),
    () => total(written('result.json')),
  ),
  ...[...FEEDERS, ...SITINGS].map((name) => inChromium(name, given(name))),
];

export function rows() {
  if (existsSync(SHARED)) return [...ofShared, ...own];
  console.error(`${SHARED} is absent, so its cases and the reference solver are skipped.`);
  return own;
}
