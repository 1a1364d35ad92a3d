// Keeps records in the browser between visits. They never leave it.

const STORE = 'records';

/** @type {<T>(request: IDBRequest<T>) => Promise<T>} */
const answerTo = (request) =>
  new Promise((resolve, reject) =>
    Object.assign(request, { onsuccess: () => resolve(request.result), onerror: () => reject(request.error) }),
  );

/** @type {Promise<IDBDatabase> | undefined} */
let database;

async function connect() {
  const request = indexedDB.open('gridwright', 1);
  request.onupgradeneeded = () => request.result.createObjectStore(STORE);
  const connection = await answerTo(request);
  connection.onclose = () => (database = undefined);
  return connection;
}

/** @returns {Promise<Files>} nothing, where the browser allows no storage: the first write then says so */
export async function readRecords() {
  try {
    const store = (await (database ??= connect())).transaction(STORE).objectStore(STORE);
    const [keys, values] = await Promise.all([answerTo(store.getAllKeys()), answerTo(store.getAll())]);
    return keys.map((key, i) => [String(key), values[i] instanceof Uint8Array ? values[i] : new Uint8Array(1)]);
  } catch {
    return [];
  }
}

/** @type {(key: string, data?: Uint8Array) => Promise<unknown>} with no data, it deletes the record */
export async function writeRecord(key, data) {
  const transaction = (await (database ??= connect())).transaction(STORE, 'readwrite');
  if (data) transaction.objectStore(STORE).put(data, key);
  else transaction.objectStore(STORE).delete(key);
  transaction.commit();
  return new Promise((resolve, reject) => Object.assign(transaction, { oncomplete: resolve, onabort: () => reject(transaction.error) }));
}
