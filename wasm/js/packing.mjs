// Writes bytes as text that may stand in a script element. Base64 would add a third; this adds less than a quarter,
// by writing 13 bits as two of the 91 characters from ! to {, with ~ in the place of <.

const BASE = 91;
const FIRST = 33;
const [LESS, TILDE] = [60, 126];

/** @param {Uint8Array} bytes */
export function toText(bytes) {
  const codes = [];
  for (let at = 0, bits = 0, held = 0; at < bytes.length || held > 0; bits >>= 13, held -= 13) {
    for (; held < 13 && at < bytes.length; held += 8) bits |= bytes[at++] << held;
    codes.push(FIRST + ((bits & 8191) % BASE), FIRST + Math.floor((bits & 8191) / BASE));
  }
  return new TextDecoder().decode(Uint8Array.from(codes, (code) => (code === LESS ? TILDE : code)));
}

/** @type {(text: string, length: number) => Uint8Array<ArrayBuffer>} */
export function toBytes(text, length) {
  const codes = new TextEncoder().encode(text);
  const bytes = new Uint8Array(length);
  for (let i = 0, at = 0, bits = 0, held = 0; i < codes.length; i += 2) {
    const low = codes[i] === TILDE ? LESS : codes[i];
    const high = codes[i + 1] === TILDE ? LESS : codes[i + 1];
    bits |= (low - FIRST + BASE * (high - FIRST)) << held;
    for (held += 13; held >= 8 && at < length; held -= 8, bits >>= 8) bytes[at++] = bits;
  }
  return bytes;
}
