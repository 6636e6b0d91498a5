// Ctrl+Enter, or Cmd+Enter, adds the note that is being typed.
const form = document.getElementById('supervise');
form.elements.note.addEventListener('keydown', e => {
  if (e.key === 'Enter' && (e.ctrlKey || e.metaKey)) form.requestSubmit(form.querySelector('[value=note]'));
});
