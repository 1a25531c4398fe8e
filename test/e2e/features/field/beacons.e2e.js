import t from 'tap';
import { startWatched } from '../../../admin/stack.js';
import { link, page } from '../../../rewrite/passes/rewriting.js';
import { answer, startOrigin } from '../../../support/servers.js';
import { startBrowser } from '../../support/browser.js';
import { engines } from '../../support/engines.js';

/** Runs in the page. It leaves once the measuring script has seen a paint. */
function leave() {
  const has = (name) => performance.getEntries().some((entry) => entry.name.includes(name));
  const timer = setInterval(() => {
    if (!has('field.js') || !has('first-contentful-paint')) return;
    clearInterval(timer);
    setTimeout(
      () =>
        (location.href = `/end?${localStorage.length},${sessionStorage.length},${document.cookie},${'webVitals' in window}`),
      1000,
    );
  }, 50);
}
const body = `<p>Text</p><img src="/gone.png"><script>throw new Error('secret')</script><script>(${leave})()</script>`;
const origin = await startOrigin(t, {
  '/private-path': answer(page([link('/a.css'), body]), { 'set-cookie': 'own=1' }),
  '/a.css': answer('p{top:0}', { 'content-type': 'text/css' }),
  '/end': answer('End'),
});

for (const [index, [name, open]] of Object.entries(engines).entries()) {
  t.test(
    `${name} sends one beacon, with nothing that tells who or where`,
    { timeout: 120_000 },
    async (t) => {
      const holdback = index % 2;
      const { proxy, running } = await startWatched(t, origin, {
        field: { enabled: true, holdback },
      });
      const sent = [];
      proxy.app.server.on(
        'request',
        ({ method, headers }) => method === 'POST' && sent.push(headers),
      );
      const heard = new Promise(
        (resolve) => (running('field').hear = (site, view) => resolve(view)),
      );
      const left = new Promise((resolve) =>
        origin.server.on('request', ({ url }) => url.startsWith('/end') && resolve(url)),
      );
      await open(t, `${proxy.url}/private-path`);

      t.match(await heard, {
        side: holdback ? 'origin' : 'hoistway',
        device: 'desktop',
        ttfb: Number,
        fcp: Number,
        errors: 1,
        failed: 1,
      });
      t.equal(await left, '/end?0,0,own=1,false', 'nothing is left in the browser');
      t.match(sent, { length: 1, 0: { cookie: undefined, referer: undefined } });
    },
  );
}

t.test('the click that leaves a page is in its INP', async (t) => {
  const slow = 'for (const end = Date.now() + 300; Date.now() < end; );';
  const site = await startOrigin(t, {
    '/': answer(page(['', `<a href="/end" onclick="${slow}">Leave</a>`])),
    '/end': (request, response) => setTimeout(answer('End'), 50, request, response),
  });
  const { proxy, running } = await startWatched(t, site, { field: { enabled: true, holdback: 0 } });
  const heard = new Promise((resolve) => (running('field').hear = (_site, view) => resolve(view)));
  const browser = await startBrowser();
  t.teardown(() => browser.close());
  const tab = await browser.newPage();
  // The library waits for idle time, which a busy page may never have before it is left.
  await tab.addInitScript(() => (window.requestIdleCallback = () => 0));
  await tab.goto(proxy.url, { waitUntil: 'networkidle' });
  await tab.click('a');
  t.ok((await heard).inp >= 290);
});
