// Zooms, pans, searches and plays the one-line diagram. None of that involves Go, so it stays smooth on a large feeder.

const STEP = 1.4;
/** Below this many screen pixels to each of the diagram's, its words are left out. */
const READABLE = 0.42;

/** @type {<T extends HTMLElement = HTMLInputElement>(id: string) => T} */
const byId = (id) => /** @type {any} */ (document.getElementById(id));
const frame = () => /** @type {HTMLElement | null} */ (document.getElementById('diagram'));
const picture = () => /** @type {SVGSVGElement} */ (frame()?.firstElementChild);

/** @type {(bus?: Element | null) => SVGElement | null | undefined} */
const buttonOf = (bus) => bus?.querySelector('[role=button]');

let zoom = 1;
let match = 0;
let player = 0;
/** What was last shown: the view is kept for as long as these are the same. */
const last = { frame: frame(), buses: 0, moments: '' };

/** Zooms about a point of the screen. @type {(factor: number, x?: number, y?: number) => void} */
function zoomBy(factor, x, y) {
  const view = /** @type {HTMLElement} */ (frame());
  const [outer, before] = [view.getBoundingClientRect(), picture().getBoundingClientRect()];
  const [atX, atY] = [x ?? outer.left + outer.width / 2, y ?? outer.top + outer.height / 2];
  const scale = before.width / picture().viewBox.baseVal.width;
  factor = Math.max(Math.min(factor, 4 / scale), Math.min(fitting(), 0.6 / scale, 1));
  setZoom(zoom * factor, scale * factor);
  const after = picture().getBoundingClientRect();
  view.scrollBy(after.left + (atX - before.left) * factor - atX, after.top + (atY - before.top) * factor - atY);
}

/** @type {(to: number, scale?: number) => void} */
function setZoom(to, scale = 1) {
  document.body.style.setProperty('--zoom', String((zoom = to)));
  document.body.toggleAttribute('data-far', scale < READABLE);
}

/** The factor at which all of it shows. */
function fitting() {
  const { width, height } = picture().getBoundingClientRect();
  return Math.min((frame()?.offsetWidth ?? width) / width, (0.7 * innerHeight) / height) * 0.995;
}

/** @param {string} key */
const zoomAs = (key) => zoomBy(key === '0' ? fitting() : key === '-' ? 1 / STEP : STEP);

/** @param {Element} element */
function centre(element) {
  const view = /** @type {HTMLElement} */ (frame());
  const [outer, inner] = [view.getBoundingClientRect(), element.getBoundingClientRect()];
  view.scrollBy(inner.left + inner.width / 2 - outer.left - outer.width / 2, inner.top + inner.height / 2 - outer.top - outer.height / 2);
}

/** Marks what the search names: a bus of just that name, else whatever mentions it. It returns the present match. */
function markFound() {
  const sought = byId('search')?.value.trim().toLowerCase();
  picture()
    .querySelectorAll('[data-found]')
    .forEach((element) => element.removeAttribute('data-found'));
  if (byId('matches')) byId('matches').value = '';
  if (!sought) return;
  const all = /** @type {SVGElement[]} */ ([...picture().querySelectorAll('.bus'), ...picture().querySelectorAll('.line')]);
  const exact = all.filter(({ dataset }) => dataset.bus?.toLowerCase() === sought);
  const found = exact.length > 0 ? exact : all.filter((element) => element.firstElementChild?.textContent?.toLowerCase().includes(sought));
  found.forEach((element) => element.setAttribute('data-found', ''));
  byId('matches').value = found.length === 0 ? 'none' : `${(match % found.length) + 1} of ${found.length}`;
  return found[match % found.length];
}

function search() {
  const found = markFound();
  if (found && document.body.hasAttribute('data-far')) setZoom(1);
  if (found) centre(found);
  return found;
}

/** @type {WeakMap<Element, [string, string[]]>} */
const framesOf = new WeakMap();

function showMoment() {
  const moment = byId('moment').valueAsNumber;
  byId('clock').value = byId('moment').ariaValueText = last.moments.split(' ')[moment];
  for (const element of /** @type {NodeListOf<SVGElement>} */ (picture().querySelectorAll('[data-frames]'))) {
    const text = element.getAttribute('data-frames') ?? '';
    if (framesOf.get(element)?.[0] !== text) framesOf.set(element, [text, text.split(' ')]);
    const reading = framesOf.get(element)?.[1][moment] ?? 'x';
    if (element.getAttribute('data-level') !== reading[0]) element.setAttribute('data-level', reading[0]);
    const figure = element.lastElementChild?.firstChild;
    if (figure && figure.nodeValue !== reading.slice(1)) figure.nodeValue = reading.slice(1);
  }
}

/** @param {boolean} on */
function play(on) {
  clearInterval(player);
  if (byId('play')) byId('play').ariaPressed = String(on);
  const steps = last.moments.split(' ').length;
  const next = () => {
    byId('moment').valueAsNumber = (byId('moment').valueAsNumber + 1) % steps;
    showMoment();
  };
  player = on ? window.setInterval(next, Math.max(120, 8000 / steps)) : 0;
}

/** Puts the view back, after the document has been patched. */
export function restoreDiagram() {
  const view = frame();
  const moments = view?.dataset.moments ?? '';
  if (moments !== last.moments || view !== last.frame) play(false);
  if (moments && (moments !== last.moments || !byId('moment').max)) {
    Object.assign(byId('moment'), { max: moments.split(' ').length - 1, value: view?.dataset.peak });
  }
  const buses = view?.querySelectorAll('.bus').length ?? 0;
  const isNew = view !== last.frame || buses !== last.buses;
  Object.assign(last, { frame: view, buses, moments });
  if (!view) return;
  if (isNew) {
    setZoom(1);
    const substation = view.querySelector('[href="#symbol-grid"]');
    if (substation) requestAnimationFrame(() => substation.isConnected && centre(substation));
  }
  if (moments) showMoment();
  markFound();
}

/** @type {(root: HTMLElement, act: Act) => void} */
export function listenToDiagram(root, act) {
  let dragged = 0;
  /** @param {Element | null} bus */
  const pick = (bus) => bus && picture().dataset.action && act(picture().dataset.action ?? '', '', bus.getAttribute('data-bus') ?? '');

  root.addEventListener('click', (event) => {
    const target = /** @type {HTMLElement} */ (event.target);
    if (target.dataset.zoom) zoomAs(target.dataset.zoom);
    else if (target.id === 'play') play(!player);
    else if (dragged < 5) pick(target.closest('.diagram .bus'));
  });
  root.addEventListener('input', ({ target }) => {
    if (target === byId('moment')) showMoment();
    if (target !== byId('search')) return;
    match = 0;
    search();
  });
  root.addEventListener('keydown', (event) => {
    const target = /** @type {Element} */ (event.target);
    const bus = target.closest('.bus');
    const way = { ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1 }[event.key];
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (target.id === 'search' && event.key === 'Enter') {
      const present = markFound();
      if (buttonOf(present) && byId('matches').value === '1 of 1') return buttonOf(present)?.focus();
      match++;
      search();
    } else if (target.closest('.diagram') && '+=-0'.includes(event.key)) zoomAs(event.key);
    else if (bus && (event.key === 'Enter' || event.key === ' ')) pick(bus);
    else if (bus && way) buttonOf(way > 0 ? bus.nextElementSibling : bus.previousElementSibling)?.focus();
    else return;
    event.preventDefault();
  });
  root.addEventListener(
    'wheel',
    (event) => {
      if (!(event.ctrlKey || event.metaKey) || !(/** @type {Element} */ (event.target).closest('.diagram'))) return;
      event.preventDefault();
      zoomBy(Math.exp(-Math.max(-30, Math.min(30, event.deltaY)) / 120), event.clientX, event.clientY);
    },
    { passive: false },
  );
  root.addEventListener('pointerdown', () => (dragged = 0));
  root.addEventListener('pointermove', ({ target, buttons, pointerType, movementX, movementY }) => {
    if (pointerType !== 'mouse' || buttons !== 1 || !(/** @type {Element} */ (target).closest('.diagram svg'))) return;
    dragged += Math.abs(movementX) + Math.abs(movementY);
    frame()?.scrollBy(-movementX, -movementY);
  });
}
