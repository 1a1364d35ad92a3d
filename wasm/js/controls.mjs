// Tells Go what the user does with the elements that have a data-action.

/** @type {(root: HTMLElement, act: Act) => void} */
export function listenToControls(root, act) {
  for (const [type, selector] of [
    ['click', 'button'],
    ['change', 'select, textarea, input:not([type=range], [type=file])'],
    ['input', 'input[type=range]'],
  ]) {
    root.addEventListener(type, ({ target }) => {
      const control = /** @type {HTMLInputElement | null} */ (/** @type {Element} */ (target).closest(selector));
      if (!control?.dataset.action) return;
      act(control.dataset.action, control.name, control.type === 'checkbox' && !control.checked ? '' : control.value);
    });
  }

  document.addEventListener('keydown', (event) => {
    if (!(event.ctrlKey || event.metaKey)) return;
    const field = event.target instanceof HTMLInputElement && event.target.type === 'text' ? event.target : undefined;
    const key = event.key.toLowerCase();
    if (key === 'enter') {
      field?.blur();
      act('plan');
    } else if ((key === 'z' || key === 'y') && field?.value === field?.defaultValue) {
      act(key === 'y' || event.shiftKey ? 'redo' : 'undo'); // in a field that is being typed in, the browser's own undo serves
    } else return;
    event.preventDefault();
  });

  root.addEventListener('click', ({ target }) => {
    const element = /** @type {Element} */ (target);
    if (element.closest('[data-print]')) print();
    if (element.closest('[data-theme-switch]')) switchTheme();
    if (element instanceof HTMLInputElement && element.readOnly) element.select();
  });
}

const THEME = 'gridwright-theme';
const { dataset } = document.documentElement;

function switchTheme() {
  const system = matchMedia('(prefers-color-scheme: dark)').matches ? 'dark' : 'light';
  dataset.theme = (dataset.theme ?? system) === 'dark' ? 'light' : 'dark';
  try {
    if (dataset.theme === system) localStorage.removeItem(THEME);
    else localStorage.setItem(THEME, dataset.theme);
  } catch {
    // it holds for this visit
  }
}

export function recallTheme() {
  try {
    const theme = localStorage.getItem(THEME);
    if (theme) dataset.theme = theme;
  } catch {
    // the system's theme holds
  }
}
