// Sends a file as soon as it is chosen or dropped anywhere on the page. The form works without this file.
const form = document.getElementById('drop');

function start() {
  const [input, problem, status] = ['file', 'problem', 'sending'].map(id => document.getElementById(id));
  const calm = status.textContent;
  form.classList.add('instant');
  document.getElementById('send').hidden = true;
  if (matchMedia('(pointer: fine)').matches) document.getElementById('invitation').textContent = 'Drop a file here, or choose one';

  function refuse(text) {
    problem.textContent = text;
    problem.hidden = false;
    input.value = '';
  }

  function send() {
    const [file] = input.files;
    const limit = Number(form.dataset.limit);
    if (!file) return;
    if (file.size > limit) return refuse(`${file.name} is over the limit of ${limit >> 20} MiB. Split it, gzip it, or use latchkey import.`);
    problem.hidden = true;
    status.textContent = `Reading ${file.name}…`;
    form.requestSubmit();
  }

  const hasFiles = e => e.dataTransfer.types.includes('Files');
  input.addEventListener('change', send);
  document.addEventListener('dragover', e => {
    if (!hasFiles(e)) return;
    e.preventDefault();
    form.classList.add('over');
  });
  document.addEventListener('dragleave', e => e.relatedTarget || form.classList.remove('over'));
  document.addEventListener('drop', e => {
    if (!hasFiles(e)) return;
    e.preventDefault();
    form.classList.remove('over');
    if (e.dataTransfer.files.length !== 1) return refuse('Drop one file at a time.');
    if (e.dataTransfer.items[0].webkitGetAsEntry()?.isDirectory) return refuse('That is a folder. Drop a file.');
    input.files = e.dataTransfer.files;
    send();
  });
  // After Back, the same file must count as a change again.
  addEventListener('pageshow', () => {
    input.value = '';
    status.textContent = calm;
  });
}

if (form) start();
