// Hands files to the user: those that Go makes, the pictures and tables on the page, and the page itself.

/** @type {(name: string, data: BlobPart) => void} */
export function download(name, data) {
  const href = URL.createObjectURL(new Blob([data]));
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** @type {(root: HTMLElement, act: Act, complain: (text: string) => void) => void} */
export function listenToExports(root, act, complain) {
  root.addEventListener('click', async ({ target }) => {
    const format = /** @type {HTMLElement} */ (target).dataset?.export;
    const holder = /** @type {HTMLElement} */ (/** @type {Element} */ (target).closest('[data-name]'));
    if (!format) return;
    const title = holder.dataset.name ?? '';
    if (format === 'csv' || format === 'xlsx') {
      const rows = [...holder.querySelectorAll('tr')].map((row) => [...row.cells].map((cell) => cell.textContent?.trim()));
      return act('export', `${title}.${format}`, JSON.stringify(rows));
    }
    try {
      const picture = standAlone(/** @type {SVGSVGElement} */ (holder.querySelector('.chart svg, .diagram svg')), title);
      const name = title.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, '-');
      download(`${name}.${format}`, format === 'svg' ? picture.text : await rasterise(picture));
    } catch (error) {
      complain(`The picture could not be made (${error}). Try the other format.`);
    }
  });
}

const LOOKS = 'fill stroke stroke-width stroke-dasharray stroke-linejoin stroke-linecap opacity paint-order text-anchor font display'.split(
  ' ',
);

/**
 * Copies a picture so that it needs nothing of the page: light, on white, and under its title.
 * @type {(svg: SVGSVGElement, title: string) => {text: string, width: number, height: number}}
 */
function standAlone(svg, title) {
  const HEADING = 30;
  const copy = /** @type {SVGSVGElement} */ (svg.cloneNode(true));
  const { width, height } = svg.viewBox.baseVal;
  if (svg.closest('.diagram')) {
    const symbols = /** @type {Element} */ (document.querySelector('.symbols defs'));
    copy.append(symbols.cloneNode(true));
    document.body.classList.add('light');
    const originals = [...svg.querySelectorAll('*'), symbols, ...symbols.querySelectorAll('*')];
    copy.querySelectorAll('*').forEach((element, i) => {
      const style = getComputedStyle(originals[i]);
      element.setAttribute('style', LOOKS.map((name) => `${name}:${style.getPropertyValue(name)}`).join(';'));
    });
    document.body.classList.remove('light');
  }
  /** @type {(parent: Element | null, name: string, attributes: Record<string, string | number>) => Element} */
  const make = (parent, name, attributes) => {
    const element = parent ?? document.createElementNS(svg.namespaceURI, name);
    for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, String(value));
    return element;
  };
  const heading = make(null, 'text', { x: 8, y: -10, fill: '#1c2733', style: 'font:600 15px sans-serif' });
  heading.textContent = title;
  copy.prepend(make(null, 'rect', { y: -HEADING, width, height: height + HEADING, fill: '#fff' }), heading);
  make(copy, 'svg', { style: '', width, height: height + HEADING, viewBox: `0 ${-HEADING} ${width} ${height + HEADING}` });
  return { text: new XMLSerializer().serializeToString(copy), width, height: height + HEADING };
}

/** @type {(picture: {text: string, width: number, height: number}) => Promise<Blob>} */
async function rasterise({ text, width, height }) {
  const image = Object.assign(new Image(), { src: `data:image/svg+xml,${encodeURIComponent(text)}` });
  await image.decode();
  const scale = Math.min(2, 8000 / Math.max(width, height));
  const canvas = new OffscreenCanvas(Math.round(width * scale), Math.round(height * scale));
  canvas.getContext('2d')?.drawImage(image, 0, 0, canvas.width, canvas.height);
  return canvas.convertToBlob();
}

/** The single file as it was before the program ran, with no work in it. */
async function blankPage() {
  if (!document.getElementById('highs.wasm')) {
    const response = await fetch('gridwright.html');
    if (!response.ok) throw new Error(`gridwright.html is missing from this site (${response.status})`);
    return response.text();
  }
  const copy = /** @type {HTMLElement} */ (document.documentElement.cloneNode(true));
  copy.querySelectorAll('#work, body > :not(#app, script, noscript)').forEach((element) => element.remove());
  copy.querySelector('#app')?.replaceWith(Object.assign(document.createElement('div'), { id: 'app' }));
  delete copy.dataset.theme;
  return `<!doctype html>\n${copy.outerHTML}`;
}

/** @type {(name: string, fragment: string) => Promise<void>} */
export async function savePage(name, fragment) {
  download(
    name,
    (await blankPage()).replace('</head>', () => `<meta id="work" name="work" content="${fragment}"></head>`),
  );
}
