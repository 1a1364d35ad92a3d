// Has service-worker.mjs keep the site for use with no network, and offers each new release.

/** @param {Act} act */
export async function keepOffline(act) {
  if (!document.querySelector('link[rel=manifest]') || !navigator.serviceWorker) return;
  const registration = await navigator.serviceWorker.register('service-worker.js');
  const offer = () => registration.waiting && navigator.serviceWorker.controller && act('updatable');
  const follow = () => registration.installing?.addEventListener('statechange', offer);
  registration.addEventListener('updatefound', follow);
  follow();
  offer();
  document.addEventListener('visibilitychange', () => document.hidden || registration.update().catch(() => {}));
  document.addEventListener('click', ({ target }) => {
    if (!(target instanceof Element && target.closest('#update'))) return;
    if (!registration.waiting) return location.reload(); // another tab has taken it already
    navigator.serviceWorker.addEventListener('controllerchange', () => location.reload());
    registration.waiting.postMessage('take over');
  });
}
