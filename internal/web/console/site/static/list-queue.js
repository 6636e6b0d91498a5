// Keeps the queue up to date by fetching the same page again. The rows down to the
// one that has the pointer or the focus stay where they are until it leaves them.
const interval = 3000;
const [rows, pulse, pause, catchUp, news] = ['rows', 'pulse', 'pause', 'catch-up', 'news'].map(id => document.getElementById(id));
const rowsIn = root => [...root.querySelectorAll('[data-row]')];
const idOf = row => row.dataset.row;

let latest = rows.cloneNode(true); // as the server last sent it
let paused = false;
let touched = false; // A finger leaves a row hovered after it has gone.
let asked = 0;

// place puts the wanted rows after the kept ones, and touches only those that differ.
function place(body, kept, wanted) {
  const shown = new Map(rowsIn(body).slice(kept.length).map(row => [idOf(row), row]));
  let next = body.children[kept.length] ?? null;
  for (const fresh of wanted) {
    const row = shown.get(idOf(fresh)) ?? fresh.cloneNode(true);
    if (!shown.delete(idOf(fresh))) row.classList.add('arrived');
    if (row.innerHTML !== fresh.innerHTML) row.replaceChildren(...fresh.cloneNode(true).childNodes);
    row.classList.remove('left');
    if (row === next) next = next.nextElementSibling;
    else body.insertBefore(row, next);
  }
  shown.forEach(row => row.remove());
}

function show(everything) {
  const shown = rowsIn(rows);
  const wanted = rowsIn(latest);
  const pointed = touched ? ':focus-within' : ':hover, :focus-within';
  const kept = shown.slice(0, everything ? 0 : shown.findLastIndex(row => row.matches(pointed)) + 1);
  const keptIds = new Set(kept.map(idOf));
  const above = wanted.slice(0, wanted.findLastIndex(row => keptIds.has(idOf(row))) + 1);
  if (kept.length || shown.length && wanted.length) {
    kept.forEach(row => row.classList.toggle('left', !above.some(other => idOf(other) === idOf(row))));
    place(rows.querySelector('tbody'), kept, wanted.slice(above.length));
  } else if (rows.innerHTML !== latest.innerHTML) {
    if (rows.contains(document.activeElement) && !everything) return offer('Show changes');
    rows.replaceChildren(...latest.cloneNode(true).childNodes);
  }
  const held = above.filter(row => !keptIds.has(idOf(row))).length;
  const differs = kept.map(idOf).join() !== above.map(idOf).join() ||
    kept.some((row, i) => row.cells[0].innerHTML !== above[i].cells[0].innerHTML);
  offer(held ? `Show ${held} new` : differs ? 'Show changes' : '');
}

function offer(text) {
  catchUp.hidden = !text;
  catchUp.textContent = text;
}

function take(page) {
  const fresh = page.getElementById('rows');
  const known = new Set(rowsIn(latest).map(idOf));
  const total = Number(fresh.dataset.total);
  // A row that only moves up from the next page is no news.
  const arrived = rowsIn(fresh).slice(0, -1).filter(row => !known.has(idOf(row))).length;
  if (total > Number(latest.dataset.total) || arrived && total === Number(latest.dataset.total)) {
    news.textContent = `New in the queue. ${total} waiting.`;
  }
  latest = fresh;
  show(false);
  for (const part of document.querySelectorAll('[data-live]')) {
    const now = page.getElementById(part.id);
    if (now.innerHTML !== part.innerHTML && !part.contains(document.activeElement)) part.replaceChildren(...now.childNodes);
  }
}

function say(state) {
  pulse.textContent = state;
  pulse.classList.toggle('beating', state === 'Live');
}

async function refresh() {
  if (paused || document.hidden) return;
  const turn = ++asked;
  try {
    const reply = await fetch(location.href, {headers: {'X-Refresh': '1'}, redirect: 'manual', signal: AbortSignal.timeout(30000)});
    if (reply.type === 'opaqueredirect') return location.reload(); // The session has ended.
    if (!reply.ok) throw new Error(reply.statusText);
    const page = new DOMParser().parseFromString(await reply.text(), 'text/html');
    if (paused || turn !== asked) return;
    take(page);
    say('Live');
  } catch {
    if (!paused) say('Reconnecting…');
  }
}

pause.addEventListener('click', () => {
  paused = !paused;
  pause.textContent = paused ? 'Resume' : 'Pause';
  say(paused ? 'Paused' : 'Live');
  refresh();
});
catchUp.addEventListener('click', () => {
  show(true);
  (rows.querySelector('a[data-open]') ?? pause).focus();
});
document.addEventListener('pointerover', e => touched = e.pointerType === 'touch');
document.addEventListener('visibilitychange', refresh);
document.getElementById('live').hidden = false;
say('Live');
(function tick() {
  setTimeout(() => refresh().then(tick), interval);
})();
