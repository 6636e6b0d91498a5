// Marks what has been changed and not previewed yet, and keeps the button for that in view.
const form = document.getElementById('mapping');
const ending = document.getElementById('ending');

form.addEventListener('input', e => {
  e.target.classList.add('changed');
  ending.classList.add('unsaved');
  document.getElementById('ending-note').textContent = 'Your changes are not in the preview yet.';
  document.getElementById('start')?.classList.remove('primary');
  for (const id of ['update', 'update-again']) document.getElementById(id).classList.add('primary');
});
