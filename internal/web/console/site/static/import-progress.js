// Follows an import until it ends. Without this file, the page reloads itself.
const pause = () => new Promise(resolve => setTimeout(resolve, 600));
// Only what differs from the server's last answer is replaced, so the focus stays and a screen reader hears each stage once.
const parts = [...document.querySelectorAll('[data-live]')].map(element => ({element, html: element.innerHTML}));

for (let busy = document.querySelector('[data-busy]'); busy;) {
  await pause();
  const answer = await fetch(location.href, {headers: {'X-Refresh': '1'}, redirect: 'manual'}).catch(() => null);
  if (answer?.type === 'opaqueredirect') {
    location.reload(); // The session has ended, or the upload is gone.
    break;
  }
  const text = answer?.ok && await answer.text().catch(() => '');
  if (!text) continue;
  const page = new DOMParser().parseFromString(text, 'text/html');
  if (!page.getElementById('progress')) {
    location.reload();
    break;
  }
  for (const part of parts) {
    const fresh = page.getElementById(part.element.id);
    if (fresh.innerHTML !== part.html) {
      part.html = fresh.innerHTML;
      part.element.replaceChildren(...fresh.childNodes);
    }
  }
  busy = page.querySelector('[data-busy]');
}
