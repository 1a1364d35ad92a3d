// Bundles the JavaScript glue around dist/gridwright.wasm: the command line, the static site and the single file.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { chmodSync, copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { brotliCompressSync, constants, gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { toText } from '../wasm/js/packing.mjs';
import { notices } from './notices.mjs';

const { resolve } = createRequire(import.meta.url);
const goRoot = execFileSync('go', ['env', 'GOROOT'], { encoding: 'utf8' }).trim();

/** @type {import('esbuild').BuildOptions} */
const common = {
  bundle: true,
  logLevel: 'warning',
  logOverride: { 'empty-import-meta': 'silent' }, // a default path of the Brotli decoder, which is never taken
  alias: { 'go-runtime': join(goRoot, 'lib/wasm/wasm_exec.js'), 'highs-classic': resolve('highs') },
};

/** @type {import('esbuild').BuildOptions} */
const forNode = { ...common, platform: 'node', format: 'cjs', banner: { js: '#!/usr/bin/env node' } };
await build({ ...forNode, entryPoints: ['wasm/js/cli.mjs'], outfile: 'dist/gridwright' });
await build({ ...forNode, entryPoints: ['wasm/js/go-test.mjs'], outfile: 'out/go-test.cjs', external: ['highs/runtime'] });
chmodSync('dist/gridwright', 0o755);
copyFileSync(resolve('highs/runtime'), 'dist/highs.wasm');
const licences = notices(goRoot);
writeFileSync('dist/THIRD_PARTY.md', licences);

/** @type {(entry: string, define?: Record<string, string>) => Promise<string>} */
async function forBrowser(entry, define = {}) {
  const options = { minify: true, define, external: ['node:*'], legalComments: /** @type {const} */ ('none') };
  const { outputFiles } = await build({ ...common, ...options, entryPoints: [entry], write: false });
  return outputFiles[0].text;
}

const script = await forBrowser('wasm/js/page.mjs', { WORKER_SOURCE: JSON.stringify(await forBrowser('wasm/js/worker.mjs')) });
const style = await forBrowser('internal/web/style.css');

/**
 * The policy lets the page load its own program and nothing else, so no data can leave it.
 * @type {(file: string, parts: {policy: string, links?: string, program: string}) => void}
 */
function writePage(file, { policy, links = '', program }) {
  const whole = `default-src 'none'; ${policy}; style-src 'unsafe-inline'; base-uri 'none'; form-action 'none'`;
  const head = `<meta http-equiv="Content-Security-Policy" content="${whole}" />\n${links}<style>${style}</style>`;
  const page = template.replace('<!-- build: head -->', () => head).replace('<!-- build: program -->', () => program);
  writeFileSync(file, page);
}
const template = readFileSync('index.html', 'utf8');
/** @param {string | Buffer} data */
const hash = (data) => `sha256-${createHash('sha256').update(data).digest('base64')}`;

/** @type {(id: string, packed: Buffer) => string} */
const inert = (id, packed) => `<script type="text/plain" id="${id}" data-bytes="${packed.length}">${toText(packed)}</script>\n`;
const params = { [constants.BROTLI_PARAM_QUALITY]: 5, [constants.BROTLI_PARAM_LGWIN]: 24 }; // higher qualities take long, and gain 2%
const modules = [
  inert('brotli.wasm', gzipSync(readFileSync(resolve('brotli-dec-wasm/web/bg.wasm')))),
  ...['gridwright.wasm', 'highs.wasm'].map((name) => inert(name, brotliCompressSync(readFileSync(`dist/${name}`), { params }))),
];
writePage('dist/gridwright.html', {
  policy: `script-src '${hash(script)}' 'wasm-unsafe-eval'; connect-src 'none'; worker-src blob:; img-src data:`,
  program: `<script type="text/plain" id="licences">${licences}</script>\n${modules.join('')}<script>${script}</script>`,
});

writeFileSync('dist/page.js', script);
writePage('dist/index.html', {
  policy: "script-src 'self' 'wasm-unsafe-eval'; connect-src 'self'; worker-src 'self' blob:; manifest-src 'self'; img-src 'self' data:",
  links: '<link rel="manifest" href="manifest.webmanifest" />\n<link rel="preload" href="gridwright.wasm" as="fetch" crossorigin />\n',
  program: '<script src="page.js"></script>',
});
const icon = decodeURIComponent(template.match(/data:image\/svg\+xml,([^"]+)/)?.[1] ?? '');
writeFileSync('dist/icon.svg', icon.replace('<svg', "<svg width='512' height='512'"));
writeFileSync(
  'dist/manifest.webmanifest',
  JSON.stringify({
    name: 'Gridwright',
    description: 'Plans electricity networks, wholly in your browser.',
    start_url: '.',
    display: 'standalone',
    theme_color: '#0b6b58',
    background_color: '#f3f5f7',
    icons: [{ src: 'icon.svg', sizes: 'any', type: 'image/svg+xml' }],
  }),
);

const site = ['index.html', 'gridwright.html', 'page.js', 'gridwright.wasm', 'highs.wasm', 'manifest.webmanifest', 'icon.svg'];
const hashes = site.map((name) => hash(readFileSync(`dist/${name}`)));
const files = Object.fromEntries(site.map((name, i) => [name === 'index.html' ? './' : name, name.endsWith('.html') ? '' : hashes[i]]));
const RELEASE = JSON.stringify({ name: hash(hashes.join()), files });
writeFileSync('dist/service-worker.js', await forBrowser('wasm/js/service-worker.mjs', { RELEASE }));
