// Writes the inputs with which reading is timed: node scripts/bench-import.mjs FOLDER YEARS [as-saved]
import { closeSync, mkdirSync, openSync, writeFileSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';

const COLUMNS = 100;
const STEP_MS = 15 * 60_000;

/**
 * Writes a case in which each of 99 buses has a measured load of its own, and the last column is the price.
 * As saved, the series have semicolons, decimal commas, day-first dates and units, so every cell must be converted.
 * @param {string} folder
 * @param {number} years
 * @param {{ asSaved?: boolean }} [options]
 */
export function writeMeasuredCase(folder, years, { asSaved = false } = {}) {
  mkdirSync(folder, { recursive: true });
  const buses = Array.from({ length: COLUMNS - 1 }, (_, i) => i + 1);
  /** @type {(name: string, rows: string[]) => void} */
  const write = (name, rows) => writeFileSync(join(folder, name), `${rows.join('\n')}\n`);
  write('settings.csv', ['key,value', 'years,1']);
  write('buses.csv', ['bus,base_kv,load_kw,load_profile', '0,20,0,', ...buses.map((b) => `${b},20,50,meter${b}`)]);
  write('lines.csv', ['line,from,to,r_ohm,x_ohm', ...buses.map((b) => `L${b},${b >> 1},${b},0.2,0.2`)]);

  const [between, mark] = asSaved ? [';', ','] : [',', '.'];
  const cells = Array.from({ length: 1000 }, (_, i) => `${between}0${mark}${String(i).padStart(3, '0')}`);
  const header = asSaved
    ? ['Zeit', ...buses.map((b) => `meter${b} [pu]`), 'price [EUR/kWh]']
    : ['time', ...buses.map((b) => `meter${b}`), 'price'];
  const file = openSync(join(folder, asSaved ? 'meters.csv' : 'profiles.csv'), 'w');
  let text = `${header.join(between)}\n`;
  let seed = 1;
  for (let at = Date.UTC(2015, 0, 1); at < Date.UTC(2015 + years, 0, 1); at += STEP_MS) {
    const iso = new Date(at).toISOString();
    text += `${asSaved ? iso.slice(0, 10).split('-').reverse().join('.') : iso.slice(0, 10)} ${iso.slice(11, 16)}`;
    const usual = 500 - 250 * Math.cos((2 * Math.PI * at) / 86_400_000);
    for (let column = 0; column < COLUMNS; column++) {
      seed = (seed * 48271) % 2147483647;
      text += cells[Math.round(usual + (seed % 400) - 200)];
    }
    text += '\n';
    if (text.length > 1 << 20) {
      writeSync(file, text);
      text = '';
    }
  }
  writeSync(file, text);
  closeSync(file);
  return folder;
}

if (import.meta.url === pathToFileURL(process.argv[1]).href) {
  writeMeasuredCase(process.argv[2], Number(process.argv[3]), { asSaved: process.argv[4] === 'as-saved' });
}
