// Bundles the JavaScript glue around dist/gridwright.wasm: the command line, the static site and the single file.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { chmodSync, copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { notices } from './notices.mjs';

const { resolve } = createRequire(import.meta.url);
const goRoot = execFileSync('go', ['env', 'GOROOT'], { encoding: 'utf8' }).trim();

/** @type {import('esbuild').BuildOptions} */
const common = {
  bundle: true,
  logLevel: 'warning',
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
 * @type {(file: string, parts: {scripts: string, connect: string, program: string}) => void}
 */
function writePage(file, { scripts, connect, program }) {
  const policy =
    `default-src 'none'; script-src ${scripts} 'wasm-unsafe-eval'; connect-src ${connect}; worker-src blob:; ` +
    `style-src 'unsafe-inline'; img-src data:; base-uri 'none'; form-action 'none'`;
  const head = `<meta http-equiv="Content-Security-Policy" content="${policy}" />\n<style>${style}</style>`;
  const page = readFileSync('index.html', 'utf8')
    .replace('<!-- build: head -->', () => head)
    .replace('<!-- build: program -->', () => program);
  writeFileSync(file, page);
}

writeFileSync('dist/page.js', script);
writePage('dist/index.html', { scripts: "'self'", connect: "'self'", program: '<script src="page.js"></script>' });

/** @type {(id: string, text: string) => string} */
const inert = (id, text) => `<script type="text/plain" id="${id}">${text}</script>\n`;
const modules = ['gridwright.wasm', 'highs.wasm'].map((name) => inert(name, gzipSync(readFileSync(`dist/${name}`)).toString('base64')));
writePage('dist/gridwright.html', {
  scripts: `'sha256-${createHash('sha256').update(script).digest('base64')}'`,
  connect: "'none'",
  program: `${inert('licences', licences)}${modules.join('')}<script>${script}</script>`,
});
