import { crc32 } from 'node:zlib';
import t from 'tap';
import { decodeBody } from '../../../dist/http/codings/decode.js';
import { startWatched } from '../../admin/stack.js';
import { link, page } from '../../rewrite/passes/rewriting.js';
import { answer, request, startOrigin, startProxy } from '../../support/servers.js';

const rules = Array.from({ length: 600 }, (_, n) => `p.kind-${n}{top:${n}px}`).join('');
const browser = { 'accept-encoding': 'gzip, deflate, br' };

/** A site whose page, headers and sheets the test can change, behind a proxy that has seen it. */
async function startSite(t) {
  const site = { html: page([link('a.css')]), headers: {}, css: rules };
  const origin = await startOrigin(t, (req, res) =>
    req.url.endsWith('.css')
      ? answer(`${site.css}a{--at:"${req.headers.host}${req.url}"}`, {
          'content-type': 'text/css',
          'cache-control': 'no-cache',
        })(req, res)
      : answer(site.html, site.headers)(req, res),
  );
  const settings = { cache: { waitMs: 60_000, freshMs: 0 } };
  const through = async (proxy, path = '/', headers = {}) => {
    const sent = await request(proxy, path, { headers: { host: 'site.test', ...headers } });
    const coding = sent.headers['content-encoding'];
    return { ...sent, coding, text: String(await decodeBody(sent.bytes, coding, Infinity)) };
  };
  const proxy = await startProxy(t, origin, settings);
  const get = (...asked) => through(proxy, ...asked);
  const getFresh = async (...asked) => through(await startProxy(t, origin, settings), ...asked);
  return { site, origin, get, getFresh };
}

for (const [name, change, ...asked] of [
  ['nothing', () => undefined],
  ['the page', (site) => (site.html = site.html.replace('>x<', '>y<'))],
  ['a sheet', (site) => (site.css = 'p{top:1px}')],
  ['the policy', (site) => (site.headers['content-security-policy'] = "style-src 'self'")],
  ['the charset', (site) => (site.headers['content-type'] = 'text/html; charset=utf-16')],
  ['the path', () => undefined, '/other/'],
  ['the host', () => undefined, '/', { host: 'other.test' }],
]) {
  t.test(`after ${name} changes, a repeated page is what a new proxy makes of it`, async (t) => {
    const { site, get, getFresh } = await startSite(t);
    for (let view = 0; view < 3; view++) await get();
    change(site);
    const expected = await getFresh(...asked);
    for (let view = 0; view < 3; view++) {
      const { text, headers } = await get(...asked);
      t.equal(text, expected.text);
      t.equal(headers.etag, expected.headers.etag);
      t.equal(headers['x-hoistway'], expected.headers['x-hoistway']);
    }
  });
}

t.test('two pages with one checksum are told apart', async (t) => {
  const { site, get } = await startSite(t);
  const [one, other] = ['plumless', 'buckeroo'].map((word) => page([link('a.css'), word]));
  t.equal(crc32(one), crc32(other));
  for (const html of [one, one, one, other, other, one]) {
    site.html = html;
    t.match((await get()).text, html === one ? 'plumless' : 'buckeroo');
  }
});

t.test("a repeated page is asked of the origin, and has this answer's headers", async (t) => {
  const { site, get } = await startSite(t);
  for (let view = 0; view < 4; view++) {
    site.headers['set-cookie'] = `visitor=${view}`;
    t.same((await get()).headers['set-cookie'], [`visitor=${view}`]);
  }
});

t.test('a browser gets Brotli on first sight, and keeps the page in any coding', async (t) => {
  const { get } = await startSite(t);
  t.equal((await get('/', browser)).coding, 'br');
  for (const coding of ['br', 'gzip', 'identity']) {
    const asked = { 'accept-encoding': coding };
    const { etag } = (await get('/', asked)).headers;
    const again = await get('/', { ...asked, 'if-none-match': etag });
    t.same([again.status, again.headers.etag], [304, etag]);
  }
});

t.test('under load new pages get gzip, and one ETag never names two bodies', async (t) => {
  const { site, get } = await startSite(t);
  const bodies = new Map();
  const codings = new Set();
  const long = `<p>${'word '.repeat(90_000)}`;
  // However slow the machine, pages that come together are a load.
  for (let round = 0; round < 20 && !codings.has('gzip'); round++) {
    let serial = 0;
    Object.defineProperty(site, 'html', {
      get: () => page([link('a.css'), `${long}${round}.${serial++}`]),
    });
    const views = await Promise.all(Array.from({ length: 24 }, () => get('/', browser)));
    for (const { coding } of views) codings.add(coding);
  }
  t.same([...codings].sort(), ['br', 'gzip']);

  Object.defineProperty(site, 'html', { value: page([link('a.css'), long]) });
  for (let view = 0; view < 4; view++) {
    const { headers, bytes } = await get('/', { 'accept-encoding': 'gzip' });
    t.ok(bytes.equals(bodies.get(headers.etag) ?? bytes));
    bodies.set(headers.etag, bytes);
  }
});

t.test("a bundle's ETag names one body, on any replica and after a change", async (t) => {
  const { site, origin } = await startSite(t);
  site.html = page([link('a.css') + link('b.css')]);
  const linksOnly = {
    inline: { enabled: false },
    defer: { enabled: false },
    bundle: { enabled: true },
  };
  const start = () => startProxy(t, origin, { ...linksOnly, cache: { waitMs: 60_000 } });
  const headers = { host: 'site.test' };
  const [path] = /\/_hoistway\/[^"']+/.exec((await request(await start(), '/', { headers })).text);

  const bodies = new Map();
  for (const css of [rules, rules, 'p{top:1px}', 'p{top:2px}']) {
    site.css = css;
    const replica = await start();
    for (const coding of ['gzip', 'br', 'identity']) {
      const sent = await request(replica, path, {
        headers: { ...headers, 'accept-encoding': coding },
      });
      t.ok(sent.bytes.equals(bodies.get(sent.headers.etag) ?? sent.bytes));
      bodies.set(sent.headers.etag, sent.bytes);
    }
  }
  t.equal(bodies.size, 9, 'each content has a tag in each coding');
});

t.test('a page with fresh nonces is always what a new proxy makes of it', async (t) => {
  const { site, get, getFresh } = await startSite(t);
  site.headers['content-type'] = 'text/html; charset=utf-8';
  for (let view = 0; view < 12; view++) {
    if (view === 5) site.css = 'p{top:1px}';
    const nonce = `a1b2c3d4${10 + view}`;
    const text = view < 9 ? 'x' : 'y';
    site.html = page([link('a.css'), `<p>${text}<input value="${nonce}"> a1b2c3d411`]);
    const [sent, expected] = [await get('/', browser), await getFresh('/', browser)];
    t.equal(sent.text, expected.text);
    const digestOf = ({ headers }) => headers.etag.replace(/-\w+"$/, '');
    t.equal(digestOf(sent), digestOf(expected));
  }
});

t.test('a long page is kept in all codings, which share one rewrite', async (t) => {
  const long = page([link('/a.css'), `<p>${'word '.repeat(110_000)}`]);
  const origin = await startOrigin(t, {
    '/': answer(long),
    '/a.css': answer('p{top:0}', { 'content-type': 'text/css' }),
  });
  const { proxy, activity } = await startWatched(t, origin, { cache: { waitMs: 60_000 } });
  for (const coding of ['br', 'br', 'gzip', 'identity']) {
    const { bytes, headers } = await request(proxy, '/', {
      headers: { 'accept-encoding': coding },
    });
    t.equal(headers['content-encoding'] ?? 'identity', coding);
    t.match(String(await decodeBody(bytes, headers['content-encoding'], Infinity)), 'p{top:0}');
  }
  const [{ finished }] = activity.sites.get('default').site.repeatedPages.pages.values();
  t.same([...finished.keys()], ['br', 'gzip', 'identity']);
  t.equal(new Set([...finished.values()].map(({ rewrite }) => rewrite)).size, 1);
});

t.test('a changed sheet reaches each coding of a repeated page', async (t) => {
  const { site, get } = await startSite(t);
  const inEach = async (...codings) => {
    const texts = [];
    for (const coding of codings) texts.push((await get('/', { 'accept-encoding': coding })).text);
    return texts;
  };
  await inEach('br', 'br', 'gzip');
  site.css = 'p{top:123px}';
  for (const text of await inEach('identity', 'gzip', 'br')) t.match(text, site.css);
});
