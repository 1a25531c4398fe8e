import t from 'tap';
import { startWatched } from '../../../admin/stack.js';
import { link, page } from '../../../rewrite/passes/rewriting.js';
import { answer, startOrigin } from '../../../support/servers.js';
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
