// Makes a synthetic study that can be grown in one direction at a time.
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';

/** @type {(seed: number) => () => number} */
const seeded = (seed) => () => (seed = (seed * 48271) % 2147483647) / 2147483647;
/** @type {<T>(count: number, each: (i: number) => T) => T[]} */
const times = (count, each) => Array.from({ length: count }, (_, i) => each(i));

/**
 * Five feeders that share 5 MW, whatever their number of buses, with solar at every tenth bus and an outage on each of two.
 * A battery may be built at any bus.
 * @param {number} buses
 */
function network(buses) {
  const random = seeded(7);
  const ohms = 45 / buses;
  const [busRows, lineRows] = [['bus,base_kv,load_kw,load_kvar', 'b0,11,0,0'], ['line,from,to,r_ohm,x_ohm']];
  for (let i = 1; i < buses; i++) {
    const kw = ((0.5 + random()) * 5000) / buses;
    const parent = Math.max(0, i - 5 * (1 + Math.floor(2.2 * random() ** 2)));
    busRows.push(`b${i},11,${kw.toFixed(3)},${(0.3 * kw).toFixed(3)}`);
    lineRows.push(`l${i},b${i <= 5 ? 0 : parent || i - 5},b${i},${(ohms * (0.5 + random())).toFixed(5)},${(0.7 * ohms).toFixed(5)}`);
  }
  const sunny = times(Math.floor((buses - 1) / 11), (i) => `b${11 * (i + 1)}`);
  return {
    'buses.csv': busRows,
    'lines.csv': lineRows,
    'generators.csv': ['generator,bus,type,p_max_kw,profile', `Solar,${sunny.join(' ')},solar,${(2000 / sunny.length).toFixed(2)},solar`],
    'storage.csv': ['storage,bus,status,power_kw,energy_kwh,max_units,cost,lifetime_years', 'Battery,all,candidate,100,300,2,110000,15'],
    'outages.csv': ['asset,day,hour,hours', 'l1,peak,17,3', 'l7,peak,18,2'],
  };
}

/** @param {number} scenarios */
function profiles(scenarios) {
  const rows = ['day,days_per_year,scenario,probability,hour,load,solar,price'];
  for (const [day, weight, load, sun] of /** @type {const} */ ([
    ['peak', 3, 1, 0.2],
    ['winter', 120, 0.8, 0.3],
    ['mild', 122, 0.65, 0.7],
    ['summer', 120, 0.55, 1],
  ])) {
    for (let s = 0; s < scenarios; s++) {
      const random = seeded(1000 * weight + 7919 * s + 1);
      for (let hour = 0; hour < 24; hour++) {
        const shape = 0.55 + 0.45 * Math.exp(-(((hour - 18.5) / 3) ** 2));
        const values = [load * shape, sun * Math.max(0, Math.sin((Math.PI * (hour - 6)) / 12)), 0.25 * shape - 0.05];
        rows.push([day, weight, s + 1, 1 / scenarios, hour, ...values.map((v) => (v * (0.95 + 0.1 * random())).toFixed(4))].join());
      }
    }
  }
  return rows;
}

/** @param {{buses?: number, scenarios?: number, years?: number}} size */
export function grown({ buses = 100, scenarios = 2, years = 2 }) {
  const folder = `out/bench-cases/grown-${buses}-${scenarios}-${years}`;
  const settings = ['key,value', `years,${years}`, `load_growth,${0.1 / years}`, 'slack_voltage_pu,1.03', 'gap,0.001', 'alternatives,no'];
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  for (const [file, rows] of Object.entries({ ...network(buses), 'profiles.csv': profiles(scenarios), 'settings.csv': settings })) {
    writeFileSync(`${folder}/${file}`, `${rows.join('\n')}\n`);
  }
  return folder;
}
