// A result can be tens of megabytes, and copying that between workers would stall the page.

/** @type {(value: unknown) => Transferable[]} */
const buffersIn = (value) => (value instanceof Uint8Array ? [value.buffer] : Array.isArray(value) ? value.flatMap(buffersIn) : []);

/**
 * Posts a message, and gives up the bytes in it.
 * @type {(to: {postMessage(message: unknown, options: StructuredSerializeOptions): void}, message: {}) => void}
 */
export const handOver = (to, message) =>
  to.postMessage(message, { transfer: buffersIn(message instanceof Uint8Array ? message : Object.values(message)) });
