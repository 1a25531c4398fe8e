import t from 'tap';
import { request } from '../../support/servers.js';
import { startCaddy } from './support/caddy.js';
import { NAVIGATION, overHttp1, overHttp2 } from './support/clients.js';
import { startNginx } from './support/nginx.js';
import { startReplica } from './support/replica.js';
import { startSite } from './support/site.js';

// Caddy relays a 103 to every client that Hoistway sends one for.
const FRONTS = [
  { name: 'nginx', startFront: startNginx, hintsOverHttp1: false },
  { name: 'Caddy', startFront: startCaddy, hintsOverHttp1: true },
];

for (const { name, startFront, hintsOverHttp1 } of FRONTS) {
  t.test(name, async (t) => {
    const site = await startSite(t);
    const replica = await startReplica(t, site, { hints: { early: true } });
    const front = await startFront(t, replica);
    const { headers: first } = await overHttp2(front, '/background');
    const { text: whole } = await request(replica, '/background', {
      headers: { ...NAVIGATION, host: new URL(front.url).host, 'x-forwarded-proto': 'https' },
    });
    t.match(whole, /<\/html>$/);

    function isWhole(t, { status, headers, text }) {
      t.equal(status, 200);
      t.match(headers['x-hoistway'], /^rewritten/);
      t.equal(headers.link, first.link, 'the final Link header has each hint once');
      t.equal(text, whole);
    }

    const early = [
      first.link,
      '</head.js?ver=1>; rel=preload; as=script; fetchpriority=low',
      '</theme.css?ver=1>; rel=preload; as=style; fetchpriority=low',
    ].join(', ');

    t.test('over HTTP/2, the 103 arrives while the origin works, then the page', async (t) => {
      // The origin answers only once the 103 is here.
      const release = site.hold();
      t.teardown(release);
      const page = await overHttp2(front, '/background', { onHints: release });
      t.strictSame(page.early, [early]);
      isWhole(t, page);
    });

    for (const [client, headers] of Object.entries({
      'a program': { accept: '*/*' },
      'a crawler': { accept: 'text/html' },
    })) {
      t.test(`over HTTP/1.1, ${client} gets the page and no 103`, async (t) => {
        const page = await overHttp1(front, '/background', { headers });
        t.strictSame(page.early, []);
        isWhole(t, page);
      });

      t.test(`over HTTP/1.1, ${client} that revalidates gets a 304`, async (t) => {
        const { etag } = (await overHttp1(front, '/background', { headers })).headers;
        const again = { headers: { ...headers, 'if-none-match': etag } };
        const { early, status } = await overHttp1(front, '/background', again);
        t.strictSame({ early, status }, { early: [], status: 304 });
      });
    }

    t.test('over HTTP/2, only a navigation gets a 103', async (t) => {
      const page = await overHttp2(front, '/background', { headers: { accept: 'text/html' } });
      t.strictSame(page.early, []);
      isWhole(t, page);
    });

    t.test('over HTTP/1.1, a browser gets the page', async (t) => {
      const page = await overHttp1(front, '/background');
      t.strictSame(page.early, hintsOverHttp1 ? [early] : []);
      isWhole(t, page);
    });
  });
}
