// Makes the benchmark's cases for days, scenarios and replays out of those in ../shared.
import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';

/** @type {(path: string) => string[]} */
const rowsOf = (path) => readFileSync(path, 'utf8').trim().split('\n');

/** @type {(name: string, from: string, tables: Record<string, string[]>) => string} */
function variant(name, from, tables) {
  const folder = `out/bench-cases/${name}`;
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  for (const file of ['buses.csv', 'lines.csv', 'generators.csv', 'storage.csv'].filter((file) => !tables[file])) {
    cpSync(`${from}/${file}`, `${folder}/${file}`);
  }
  for (const [file, rows] of Object.entries(tables)) writeFileSync(`${folder}/${file}`, `${rows.join('\n')}\n`);
  return folder;
}

/**
 * One day of 24 steps, with three uncertain series.
 * @param {string} cases
 */
export function uncertainDay(cases) {
  const [header, ...rows] = rowsOf(`${cases}/bench-outages34/profiles.csv`);
  return variant('uncertain-day', `${cases}/bench-outages34`, {
    'profiles.csv': [header, ...rows.slice(0, 24).map((row) => row.replace(/^(\w+),[^,]*,[^,]*,[^,]*/, '$1,365,1,1'))],
    'uncertainty.csv': ['series,deviation,autocorrelation', 'load,0.05,0.9', 'solar,0.2,0.8', 'price,0.1,0.7'],
    'settings.csv': ['key,value', 'years,1', 'samples,3000', 'scenarios,13'],
  });
}

/**
 * The 55-bus feeder with its solar units, a measured year, and a plan of two batteries in plan.json.
 * @param {string} cases
 */
export function yearOn55Buses(cases) {
  const from = `${cases}/bench-dispatch55`;
  const builds = ['16', '41'].map((bus) => ({ asset: 'ESS', bus, year: 1, units: 1, power_kw: 500, energy_kwh: 1500 }));
  return variant('year55', from, {
    'buses.csv': rowsOf(`${from}/buses.csv`).map((row) => row.split(',').slice(0, 4).join()),
    'generators.csv': rowsOf(`${from}/generators.csv`).filter((row) => !row.includes('hydro')),
    'profiles.csv': rowsOf(`${cases}/year-britain/profiles.csv`),
    'settings.csv': ['key,value', 'years,1'],
    'plan.json': [JSON.stringify({ builds })],
  });
}
