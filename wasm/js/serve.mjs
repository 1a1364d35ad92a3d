// gridwright serve: the page's own files, for this machine only.
import { readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { extname, join } from 'node:path';
import { parseArgs } from 'node:util';

/** @type {Record<string, string>} */
const TYPES = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.md': 'text/plain; charset=utf-8',
  '.png': 'image/png',
  '.svg': 'image/svg+xml',
  '.wasm': 'application/wasm',
  '.webmanifest': 'application/manifest+json',
};

/** @param {string} message */
function refuse(message) {
  console.error(`gridwright: ${message}`);
  process.exitCode = 1;
}

/** @type {(args: string[]) => number | undefined} */
function portIn(args) {
  try {
    const { port = '8080' } = parseArgs({ args, options: { port: { type: 'string' } } }).values;
    return /^\d+$/.test(port) && Number(port) < 65536 ? Number(port) : undefined;
  } catch {
    return undefined;
  }
}

/** @type {(folder: string, args: string[]) => void} */
export function serve(folder, args) {
  const port = portIn(args);
  if (port === undefined) return refuse('serve takes only --port, with a number up to 65535; 0 picks a free one.');
  const server = createServer((request, response) => {
    const name = request.url?.split('?')[0].slice(1) || 'index.html';
    const type = TYPES[extname(name)];
    if (!type || !readdirSync(folder).includes(name)) return void response.writeHead(404).end('There is no such file.');
    response.writeHead(200, { 'content-type': type, 'cache-control': 'no-cache' }).end(readFileSync(join(folder, name)));
  });
  server.on('error', (error) => refuse(`port ${port} cannot be used (${error.message}). Choose another with --port.`));
  server.listen(port, '127.0.0.1', () => {
    console.log(`Gridwright is at http://localhost:${/** @type {import('node:net').AddressInfo} */ (server.address()).port}/`);
  });
}
