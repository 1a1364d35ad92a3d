// Makes the table editor behave as a spreadsheet does.

/** @type {(root: HTMLElement, act: Act) => void} */
export function listenToGrid(root, act) {
  /** @param {Event} event */
  const cellOf = ({ target }) => (target instanceof HTMLInputElement && target.dataset.action === 'cell' ? target : undefined);

  root.addEventListener('paste', (event) => {
    const cell = cellOf(event);
    const text = event.clipboardData?.getData('text/plain') ?? '';
    if (!cell || !/[\t\n]/.test(text)) return;
    event.preventDefault();
    act('paste', cell.name, text);
  });

  root.addEventListener('keydown', (event) => {
    const cell = cellOf(event);
    if (!cell || event.ctrlKey || event.metaKey || event.isComposing) return;
    if (event.key === 'Escape') cell.value = cell.defaultValue;
    const way = { Enter: event.shiftKey ? -1 : 1, ArrowDown: 1, ArrowUp: -1 }[event.key];
    const [, row, column] = cell.id.split('-');
    const next = way && /** @type {HTMLInputElement | null} */ (document.getElementById(`cell-${Number(row) + way}-${column}`));
    if (!next) return;
    event.preventDefault();
    next.focus();
    next.select();
  });
}
