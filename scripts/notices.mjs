// Gathers the licence texts of everything that the built program contains.
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

const PACKAGES = ['highs', 'idiomorph', 'echarts', 'zrender', 'tslib', 'brotli-dec-wasm'];

/** @param {string} goRoot */
export function notices(goRoot) {
  const format = '{{with .Module}}{{if not .Main}}{{.Path}}|{{.Dir}}{{end}}{{end}}';
  const env = { ...process.env, GOOS: 'js', GOARCH: 'wasm' };
  const modules = execFileSync('go', ['list', '-deps', '-f', format, './wasm'], { encoding: 'utf8', env });
  const works = [
    ['Gridwright', '.'],
    ['Go', goRoot],
    ...[...new Set(modules.split('\n'))].filter(Boolean).map((line) => line.split('|')),
    ...PACKAGES.map((name) => [name, join('node_modules', name)]),
  ];
  const texts = works.flatMap(([name, folder]) =>
    readdirSync(folder, { withFileTypes: true })
      .filter((entry) => entry.isFile() && /^(licen[cs]e|notice)/i.test(entry.name))
      .map((entry) => `\n## ${name}: ${entry.name}\n\n${readFileSync(join(folder, entry.name), 'utf8')}`),
  );
  return readFileSync('THIRD_PARTY.md', 'utf8') + texts.join('');
}
