// The pages work without this. It shows a photo before it is sent, shrinks one
// that is too large, and says that a form is on its way.
'use strict';

const input = document.querySelector('#photo');
let ready = Promise.resolve();

async function shrink(file) {
  if (file.size <= 9e6) return;
  const picture = await createImageBitmap(file);
  const scale = Math.min(1, 3200 / Math.max(picture.width, picture.height));
  const canvas = document.createElement('canvas');
  [canvas.width, canvas.height] = [picture.width * scale, picture.height * scale];
  canvas.getContext('2d').drawImage(picture, 0, 0, canvas.width, canvas.height);
  const smaller = new DataTransfer();
  smaller.items.add(new File([await new Promise(done => canvas.toBlob(done, 'image/jpeg', 0.92))], 'photo.jpg'));
  input.files = smaller.files;
}

if (input) {
  const [sketch, preview, words] = input.parentElement.children;
  input.classList.add('unseen');
  input.addEventListener('change', () => {
    const [file] = input.files;
    preview.hidden = !file;
    sketch.toggleAttribute('hidden', !!file);
    words.textContent = file ? 'Take it again' : 'Take or choose a photo';
    if (file) {
      preview.src = URL.createObjectURL(file);
      ready = shrink(file).catch(() => {}); // The server then says what is wrong with it.
    }
  });

  const form = input.form, button = form.querySelector('button'), label = button.textContent;
  form.addEventListener('submit', event => {
    event.preventDefault();
    if (form.hasAttribute('aria-busy')) return;
    if (!input.files.length) return input.click();
    form.setAttribute('aria-busy', 'true');
    button.textContent = form.dataset.busy;
    ready.then(() => form.submit());
  });
  addEventListener('pageshow', () => {
    form.removeAttribute('aria-busy');
    button.textContent = label;
  });
}
