// Keeps records in the browser between visits. They never leave it.

const STORE = 'records';
const LARGE_BYTES = 4e6;

/**
 * Storing bytes copies them on the page's thread. A blob, made in a worker, spares that; but not every browser stores one.
 * @type {(data?: Uint8Array<ArrayBuffer>) => Uint8Array | Blob | undefined}
 */
export const asRecord = (data) => (data && data.length > LARGE_BYTES ? new Blob([data]) : data);

/** What cannot be read comes back as one byte, which Go reports as damaged. @type {(record: unknown) => Promise<Uint8Array>} */
async function bytesOf(record) {
  if (record instanceof Blob) return new Uint8Array(await record.arrayBuffer().catch(() => new ArrayBuffer(1)));
  return record instanceof Uint8Array ? record : new Uint8Array(1);
}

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
    const records = await Promise.all(values.map(bytesOf));
    return keys.map((key, i) => [String(key), records[i]]);
  } catch {
    return [];
  }
}

/** @type {(key: string, data?: Uint8Array | Blob) => Promise<unknown>} with no data, it deletes the record */
export async function writeRecord(key, data) {
  const transaction = (await (database ??= connect())).transaction(STORE, 'readwrite');
  if (data) transaction.objectStore(STORE).put(data, key);
  else transaction.objectStore(STORE).delete(key);
  transaction.commit();
  return new Promise((resolve, reject) => Object.assign(transaction, { oncomplete: resolve, onabort: () => reject(transaction.error) }));
}
