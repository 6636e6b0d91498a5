// What every page has. First the keyboard shortcuts. Whatever has data-key answers to that key: a field takes
// the focus, and anything else is clicked. Every page works without this file.
const help = document.getElementById('keys');
const switchedOn = document.getElementById('keys-on');
const fields = 'input:not([type=checkbox], [type=radio], [type=submit]), textarea, select, [contenteditable]';

const usable = () => [...document.querySelectorAll('[data-key]')].filter(el => !el.disabled && el.getClientRects().length > 0);
const rows = () => [...document.querySelectorAll('[data-row] a[data-open]')];

function step(by) {
  const links = rows();
  const at = links.findIndex(link => link.closest('[data-row]').contains(document.activeElement));
  links[at < 0 ? 0 : Math.min(Math.max(at + by, 0), links.length - 1)]?.focus();
}

function nameOf(el) {
  const copy = el.cloneNode(true);
  copy.querySelectorAll('kbd').forEach(key => key.remove());
  return el.dataset.help ?? el.getAttribute('aria-label') ?? el.labels?.[0]?.textContent ?? copy.textContent;
}

function showHelp() {
  const keys = new Map(rows().length ? [['j', 'Next reservation'], ['k', 'Previous reservation'], ['Enter', 'Open it']] : []);
  const inMainFirst = (a, b) => !a.closest('main') - !b.closest('main');
  usable().sort(inMainFirst).forEach(el => keys.has(el.dataset.key) || keys.set(el.dataset.key, nameOf(el)));
  keys.set('Esc', 'Leave a field');
  help.querySelector('dl').replaceChildren(...[...keys].flatMap(([key, name]) => {
    const [dt, kbd, dd] = ['dt', 'kbd', 'dd'].map(tag => document.createElement(tag));
    kbd.textContent = key;
    dd.textContent = name;
    dt.append(kbd);
    return [dt, dd];
  }));
  help.showModal();
}

function onKey(e) {
  if (e.defaultPrevented || e.metaKey || e.isComposing || document.querySelector('dialog[open]')) return;
  if ((e.ctrlKey || e.altKey) && !e.getModifierState('AltGraph')) return;
  if (e.target.closest(fields)) {
    if (e.key === 'Escape') e.target.blur();
    return;
  }
  if (!switchedOn.checked) return;
  const target = usable().find(el => el.dataset.key === e.key);
  if (target) {
    e.preventDefault();
    if (e.repeat) return; // A key that is held down must not decide the next page too.
    if (target.matches(`${fields}, summary`)) target.focus();
    if (!target.matches(fields)) target.click();
  } else if ((e.key === 'j' || e.key === 'k') && rows().length) {
    e.preventDefault();
    step(e.key === 'j' ? 1 : -1);
  }
}

if (help) {
  // Single keys get in the way of speech input, so they can be switched off.
  try {
    switchedOn.checked = localStorage.getItem('shortcuts') !== 'off';
    switchedOn.addEventListener('change', () => localStorage.setItem('shortcuts', switchedOn.checked ? 'on' : 'off'));
  } catch {
    // The browser keeps nothing, so the choice lasts for this page.
  }
  const opener = document.getElementById('show-keys');
  opener.hidden = false;
  opener.addEventListener('click', showHelp);
  document.addEventListener('keydown', onKey);
}

// A click anywhere in a row opens it, unless it selects text.
document.addEventListener('click', e => {
  const link = e.target.closest('[data-row]')?.querySelector('a[data-open]');
  if (!link || e.target.closest('a, button') || String(getSelection())) return;
  if (e.ctrlKey || e.metaKey) open(link.href);
  else link.click();
});

// A button with data-copy copies the text of the element that it names. Where
// the clipboard is out of reach, as over plain HTTP, it selects the text.
for (const button of document.querySelectorAll('[data-copy]')) {
  const source = document.getElementById(button.dataset.copy);
  button.hidden = false;
  button.setAttribute('aria-live', 'polite');
  button.addEventListener('click', async () => {
    try {
      await navigator.clipboard.writeText(source.value ?? source.textContent);
      button.textContent = 'Copied';
    } catch {
      if (source.select) source.select();
      else getSelection().selectAllChildren(source);
      button.textContent = 'Selected';
    }
  });
}
