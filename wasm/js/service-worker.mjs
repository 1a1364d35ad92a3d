// Keeps one whole release of the site, so that it works with no network. A new release is fetched beside it, and takes
// over only when the user says so or has closed the page: a page never mixes the files of two releases.

const worker = /** @type {any} */ (self);
const { scope } = worker.registration;
const PREFIX = `gridwright ${scope} `;
const CACHE = PREFIX + RELEASE.name;

async function install() {
  const cache = await caches.open(CACHE);
  // The integrity refuses a site that is only half uploaded. HTML is exempt, since some hosts add to it.
  await cache.addAll(Object.entries(RELEASE.files).map(([file, integrity]) => new Request(file, { cache: 'no-cache', integrity })));
}

async function activate() {
  for (const name of await caches.keys()) if (name.startsWith(PREFIX) && name !== CACHE) await caches.delete(name);
  await worker.clients.claim();
}

/** @param {Request} request */
async function answer(request) {
  const url = new URL(request.url).pathname === new URL('index.html', scope).pathname ? scope : request.url;
  const kept = await caches.match(url, { cacheName: CACHE, ignoreSearch: true, ignoreVary: true });
  // A page may not be answered with what came by a redirect.
  return kept ? (kept.redirected ? new Response(kept.body, kept) : kept) : fetch(request);
}

worker.oninstall = (/** @type {any} */ event) => event.waitUntil(install());
worker.onactivate = (/** @type {any} */ event) => event.waitUntil(activate());
worker.onfetch = (/** @type {any} */ event) => event.request.method === 'GET' && event.respondWith(answer(event.request));
worker.onmessage = () => worker.skipWaiting();
