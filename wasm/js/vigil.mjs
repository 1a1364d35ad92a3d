// A worker that is ended from outside raises no event. So each holds a lock for life, and its parent waits for that lock.

/** Called in a worker. Where the browser has no locks for it, as on a disk, nothing is watched. */
export function showLife() {
  const lock = `gridwright-${Math.random()}`;
  return new Promise((resolve) => {
    const hold = () => new Promise(() => resolve(self.postMessage({ lock })));
    (navigator.locks?.request(lock, hold) ?? Promise.reject()).catch(resolve);
  });
}

/**
 * Called in the parent with each message. It returns whether the message was the one from showLife.
 * @type {(message: {lock?: string}, onEnd: () => void) => boolean}
 */
export function watchLife({ lock }, onEnd) {
  if (lock) navigator.locks.request(lock, () => void onEnd()).catch(() => {});
  return Boolean(lock);
}
