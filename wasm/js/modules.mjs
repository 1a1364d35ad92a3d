// Finds the WebAssembly: inside the page in the single file, and beside it on the site.

/**
 * @param {string} name
 * @returns {Promise<WebAssembly.Module>}
 */
export async function compile(name) {
  const embedded = document.getElementById(name)?.textContent;
  const response = embedded ? unpack(embedded) : await fetch(name);
  if (!response.ok) throw new Error(`${name} could not be loaded (${response.status})`);
  return WebAssembly.compile(await response.arrayBuffer());
}

/** @param {string} base64 of gzip */
function unpack(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream('gzip')));
}
