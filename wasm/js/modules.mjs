// Finds the WebAssembly: inside the page in the single file, and beside it on the site.
import initBrotli, { BrotliStreamResultCode, DecompressStream } from 'brotli-dec-wasm/web';
import { toBytes } from './packing.mjs';

/**
 * @param {string} name
 * @returns {Promise<WebAssembly.Module>}
 */
export async function compile(name) {
  const response = document.getElementById(name) ? await unpack(name) : await fetch(name);
  if (!response.ok) throw new Error(`${name} could not be loaded (${response.status})`);
  // Streaming keeps the work off the document's thread, and needs a type that not every host gives.
  return WebAssembly.compileStreaming(new Response(response.body, { headers: { 'content-type': 'application/wasm' } }));
}

/** @param {string} name */
function embedded(name) {
  const { textContent, dataset } = /** @type {HTMLElement} */ (document.getElementById(name));
  return toBytes(textContent ?? '', Number(dataset.bytes));
}

/** @type {Promise<unknown> | undefined} */
let brotli;

/** The modules are in Brotli, which keeps the file small enough to mail. Its decoder is in gzip, which browsers read. @param {string} name */
async function unpack(name) {
  const gunzip = () =>
    new Response(new Blob([embedded('brotli.wasm')]).stream().pipeThrough(new DecompressionStream('gzip'))).arrayBuffer();
  await (brotli ??= initBrotli({ module_or_path: gunzip() }));
  const PIECE = 1 << 18;
  const decoder = new DecompressStream();
  let packed = embedded(name);
  /** @param {ReadableStreamDefaultController} output */
  function pull(output) {
    const result = decoder.decompress(packed.subarray(0, PIECE), 8 * PIECE);
    const { buf, code, input_offset: taken } = result;
    result.free();
    packed = packed.subarray(taken);
    output.enqueue(buf);
    if (code === BrotliStreamResultCode.NeedsMoreInput && packed.length === 0) throw new Error('this file is cut short');
    if (code !== BrotliStreamResultCode.ResultSuccess) return;
    decoder.free();
    output.close();
  }
  return new Response(new ReadableStream({ pull }));
}
