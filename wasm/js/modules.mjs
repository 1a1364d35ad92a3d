// Finds the WebAssembly: inside the page in the single file, and beside it on the site.
import { toBytes } from './packing.mjs';

/**
 * @param {string} name
 * @returns {Promise<WebAssembly.Module>}
 */
export async function compile(name) {
  const embedded = document.getElementById(name);
  const response = embedded ? unpack(embedded) : await fetch(name);
  if (!response.ok) throw new Error(`${name} could not be loaded (${response.status})`);
  // Streaming keeps the work off the document's thread, and needs a type that not every host gives.
  return WebAssembly.compileStreaming(new Response(response.body, { headers: { 'content-type': 'application/wasm' } }));
}

/** @param {HTMLElement} element which holds gzip as text */
function unpack({ textContent, dataset }) {
  const packed = new Blob([toBytes(textContent ?? '', Number(dataset.bytes))]);
  return new Response(packed.stream().pipeThrough(new DecompressionStream('gzip')));
}
