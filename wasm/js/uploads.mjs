// Reads the files that the user picks or drops, folders included.

/** @typedef {[path: string, file: File][]} Picked */

const LARGEST_FILE_MB = 256;

/**
 * @param {HTMLElement} root
 * @param {(message: Message) => void} send
 */
export function acceptUploads(root, send) {
  /** @param {Picked | Promise<Picked>} picked */
  async function upload(picked) {
    try {
      const tables = (await picked).filter(([path]) => /\.(csv|tsv|txt|json|zip|m|xls[xm]?|ods|gridwright)$/i.test(path));
      const huge = tables.find(([, file]) => file.size > LARGEST_FILE_MB * 2 ** 20);
      if (huge) return send({ kind: 'unreadable', text: `${huge[0]} is larger than ${LARGEST_FILE_MB} MB` });
      /** @type {Files} */
      const files = [];
      for (const [path, file] of tables) files.push([path, new Uint8Array(await file.arrayBuffer())]);
      send({ kind: 'upload', files });
    } catch (error) {
      send({ kind: 'unreadable', text: String(error) });
    }
  }

  /** @param {Event} event */
  async function onPicked({ target }) {
    if (!(target instanceof HTMLInputElement && target.files?.length)) return;
    await upload([...target.files].map((file) => [file.webkitRelativePath || file.name, file]));
    target.value = ''; // so that picking the same file again, once corrected, counts as a change
  }

  root.addEventListener('change', onPicked);
  const folderPicker = Object.assign(document.createElement('input'), { type: 'file', webkitdirectory: true, onchange: onPicked });
  root.addEventListener('click', ({ target }) => {
    if (/** @type {Element} */ (target).closest('[data-pick-folder]')) folderPicker.click();
  });

  document.addEventListener('dragover', (event) => {
    if (!event.dataTransfer?.types.includes('Files')) return;
    event.preventDefault();
    document.body.classList.add('dragging');
  });
  document.addEventListener('dragleave', (event) => event.relatedTarget || document.body.classList.remove('dragging'));
  document.addEventListener('drop', (event) => {
    document.body.classList.remove('dragging');
    const items = [...(event.dataTransfer?.items ?? [])].filter((item) => item.kind === 'file');
    if (items.length === 0) return;
    event.preventDefault();
    void upload(Promise.all(items.map(dropped)).then((lists) => lists.flat()));
  });
}

/** @type {(item: DataTransferItem) => Promise<Picked>} */
async function dropped(item) {
  const entry = item.webkitGetAsEntry();
  const file = item.getAsFile();
  if (entry?.isDirectory) return walk(entry);
  return file ? [[file.name, file]] : [];
}

/** @type {(entry: FileSystemEntry) => Promise<Picked>} */
async function walk(entry) {
  if (entry.isFile) {
    return [[entry.fullPath, await new Promise((resolve, reject) => /** @type {FileSystemFileEntry} */ (entry).file(resolve, reject))]];
  }
  const reader = /** @type {FileSystemDirectoryEntry} */ (entry).createReader();
  /** @type {Picked} */
  const found = [];
  for (;;) {
    /** @type {FileSystemEntry[]} */
    const batch = await new Promise((resolve, reject) => reader.readEntries(resolve, reject));
    if (batch.length === 0) return found;
    for (const child of batch) found.push(...(await walk(child)));
  }
}
