import { createHash } from 'node:crypto';
import t from 'tap';
import { hostFaces } from '../../../dist/features/remote/font-sheet.js';
import { readFontPath } from '../../../dist/features/remote/font-url.js';
import { isPrivate } from '../../../dist/features/remote/connection.js';
import { bundlePath } from '../../../dist/assets/bundle-url.js';
import { run } from '../../check/sites.js';
import { link, page, style } from '../../rewrite/passes/rewriting.js';
import { answer, request, startOrigin } from '../../support/servers.js';
import { css, googleSheet, hold, js, open, startHosts, startReplica } from './site.js';

const filler = Array.from({ length: 3000 }, (_, n) => `.unused-${n}{top:${n}px}`).join('');
const [icons, library] = [`${filler}p{color:teal;background:url(../a.png)}`, 'window.lib = {};'];
const font = Buffer.from('wOF2 and its tables');
const [ICONS, LIBRARY] = [
  'cdnjs.cloudflare.com/icons/6.1.0/css/all.css',
  'code.jquery.com/lib-3.1.0.js',
];
const GOOGLE = 'https://fonts.googleapis.com/css2?family=Lato';
const files = {
  [ICONS]: css(icons),
  [LIBRARY]: js(library),
  'fonts.googleapis.com': googleSheet,
  'fonts.gstatic.com': answer(font, { 'content-type': 'font/woff2' }),
  'fonts.gstatic.com/s/a/v1/page.woff2': answer('<script>alert(1)</script>'),
  'fonts.bunny.net/css': css(
    `@font-face{font-family:Abel;src:url(https://fonts.bunny.net/abel/files/abel-latin-400-normal.woff2) format('woff2')}`,
  ),
};
const own = { '/theme.css': css(`@import url(${GOOGLE});${filler}p{margin:0}`) };
const [hosts, origin] = [await startHosts(t, files), await startOrigin(t, own)];
/** A file that is not pinned is due to be confirmed at once, so no test waits for it to age. */
const NEVER_FRESH = { HOISTWAY_CACHE_FRESH_MS: '0' };
const replica = await startReplica(t, origin, hosts, NEVER_FRESH);

const text = `<p>${'Some text. '.repeat(60)}</p>`;
const script = (url, rest = '') => `<script src="${url}"${rest}></script>`;
const hash = (content) =>
  ` crossorigin integrity="sha384-${createHash('sha384').update(content).digest('base64')}"`;
function view(head, { server = replica, headers, sent } = {}) {
  own['/'] = answer(page([head, text]), { 'content-type': 'text/html; charset=utf-8', ...sent });
  return request(server, '/', { headers });
}
const timesAsked = (file) => hosts.requests.filter(({ url }) => url === file).length;
const pathsIn = ({ text }) => text.match(/\/_hoistway\/v1\/font\/[^)"]+/g);

t.test('a library is deferred or moved, and still comes from its host', async (t) => {
  const head = link(`https://${ICONS}`, hash(icons)) + script(`https://${LIBRARY}`, hash(library));
  const { text, headers } = await view(head, {
    headers: { cookie: 'a=b', referer: 'https://a.test/' },
  });
  t.match(headers['x-hoistway'], /move=1; defer=1$/);
  t.match(
    text,
    'p{color:teal;background:url(https://cdnjs.cloudflare.com/icons/6.1.0/a.png)}</style>',
  );
  t.match(text, `href="https://${ICONS}"`);
  t.match(text, 'rel="preconnect" href="https://code.jquery.com" crossorigin>');
  t.match(headers.link, '<https://cdnjs.cloudflare.com>; rel=preconnect; crossorigin');
  const names = new Set(hosts.requests.flatMap((one) => Object.keys(one.headers)));
  t.same([...names].sort(), ['accept', 'accept-encoding', 'connection', 'host', 'user-agent']);
  t.same(new Set(hosts.tunnels), new Set(['cdnjs.cloudflare.com:443', 'code.jquery.com:443']));
});

t.test('not even a small sheet, or a script that stays, is written into the page', async (t) => {
  files['unpkg.com/a@1.0.0/a.css'] = css('p{top:0}');
  files['unpkg.com/a@1.0.0/a.js'] = js('document.write("a")');
  t.match((await view(link('https://unpkg.com/a@1.0.0/a.css'))).headers['x-hoistway'], /defer=1$/);
  t.notMatch((await view(script('https://unpkg.com/a@1.0.0/a.js'))).text, 'document.write');
});

t.test('a file that lacks its hash, or that a browser would refuse, is left alone', async (t) => {
  files['unpkg.com/b@1.0.0/b.css'] = answer(icons, { 'content-type': 'text/css' });
  for (const head of [
    link(`https://${ICONS}`, hash('other')),
    link(`https://${ICONS}`, hash(icons).replace(' crossorigin', '')),
    link('https://unpkg.com/b@1.0.0/b.css', ' crossorigin'),
    script(`https://${LIBRARY}`, hash('other')),
  ]) {
    const { text, headers } = await view(head);
    t.match([text.includes(`${head}</head>`), headers['x-hoistway']], [true, /blocking=1/]);
  }
});

t.test("Google's faces are in the page, and their files come from any replica", async (t) => {
  const hints = `<link rel="preconnect" href="https://fonts.gstatic.com" crossorigin><link rel="dns-prefetch" href="//fonts.googleapis.com"><link rel="preload" as="style" href="${GOOGLE}">`;
  const sent = { link: '<https://fonts.gstatic.com>; rel=preconnect, </api>; rel=alternate' };
  const got = await view(hints + link(GOOGLE), { sent });
  t.notMatch(got.text, /\/\/fonts\.g/);
  t.equal(got.headers.link, '</api>; rel=alternate');
  t.match(got.text, /font-display:swap;.*latin\.woff2\);unicode-range:U\+0000-00FF/);
  const [, latin] = pathsIn(got);
  t.equal(latin, '/_hoistway/v1/font/fonts.gstatic.com/s/lato/v9/latin.woff2');
  for (const server of [replica, await startReplica(t, origin, hosts)])
    t.match(await request(server, latin), {
      status: 200,
      text: String(font),
      headers: { 'content-type': 'font/woff2' },
    });
});

for (const [name, head] of Object.entries({
  Bunny: link('https://fonts.bunny.net/css?family=abel'),
  'a link without a scheme': link(GOOGLE.slice('https:'.length)),
  'a link that switches itself on': link(GOOGLE, ` media="print" onload="this.media='all'"`),
  'an import in a style element': style(`@import url(${GOOGLE});p{top:0}`),
})) {
  t.test(`${name} is served by the site too`, async (t) => {
    const got = await view(head);
    t.ok(pathsIn(got));
    t.notMatch(got.text, '//fonts.');
  });
}

t.test("a font service's link keeps its media, and stays where the page needs it", async (t) => {
  const late = `<link rel="preload" as="style" href="${GOOGLE}" media="(width>9px)" onload="this.rel='stylesheet'">`;
  t.match((await view(late)).text, /<style data-hoistway="remote" media="\(width&[^;]+;9px\)">/);
  for (const kept of [
    `<link id="face" rel="preload" as="style" href="${GOOGLE}&subset=greek">`,
    link(GOOGLE, ` id="face" media="print" onload="this.media='all'"`),
    '<link rel="preload" as="font" href="https://fonts.gstatic.com/s/own/v1/a.woff2" crossorigin>',
  ]) {
    const user = '<script>document.getElementById("face")</script>';
    t.match((await view(link('https://fonts.bunny.net/css?family=abel') + kept + user)).text, kept);
  }
});

t.test('a sheet that imports the fonts is served with their faces in it', async (t) => {
  const [, path] = /href="(\/_hoistway\/v1\/[^"]*\.css)"/.exec(
    (await view(link('/theme.css'))).text,
  );
  const sheet = await request(await startReplica(t, origin, hosts), path);
  t.same(
    [sheet.headers['x-hoistway'], pathsIn(sheet).length, sheet.text.includes('@import')],
    ['bundle', 2, false],
  );
});

t.test("a subset's file gets a name with an extension", async (t) => {
  const [path] = pathsIn(await view(link(`${GOOGLE}&text=abc`)));
  t.match(path, /^[\w/.-]+\.woff2$/);
  t.equal((await request(replica, path)).status, 200);
  t.equal(hosts.requests.at(-1).url, 'fonts.gstatic.com/l/font?kit=Ab-c_d&skey=1f&v=v9');
});

t.test('an icon font stops blocking, and hides its names while it loads', async (t) => {
  const got = await view(
    link('https://fonts.googleapis.com/icon?family=Material+Icons&display=swap'),
  );
  t.match(got.headers['x-hoistway'], /^rewritten; remote=1$/);
  t.same(new Set(got.text.match(/font-display:\w+/g)), new Set(['font-display:block']));
});

t.test("under a font-src without 'self', the fonts stay where they are", async (t) => {
  const got = await view(link(GOOGLE), {
    sent: { 'content-security-policy': 'font-src fonts.gstatic.com' },
  });
  t.same([pathsIn(got), got.text.includes(GOOGLE)], [null, true]);
});

t.test(
  "a library without a version is confirmed as the site's files are, and one with a version is not",
  async (t) => {
    const head = script('https://unpkg.com/c@latest/c.js');
    files['unpkg.com/c@latest/c.js'] = js(library);
    t.match((await view(head)).headers['x-hoistway'], 'move=1');
    files['unpkg.com/c@latest/c.js'] = js('document.write("a")');
    t.notMatch((await view(head + script(`https://${LIBRARY}`))).headers['x-hoistway'], 'move=2');
    t.equal(timesAsked(LIBRARY), 1);
  },
);

t.test('a link that the policy blocks is not switched on', async (t) => {
  const late = link(GOOGLE, ` media="print" onload="this.media='all'"`);
  const sent = { 'content-security-policy': "style-src 'self' 'unsafe-inline'" };
  const got = await view(late, { sent });
  t.same([pathsIn(got), got.text.includes(late)], [null, true]);
});

t.test('Niconne is no icon font', async (t) => {
  const got = await view(link('https://fonts.googleapis.com/css2?family=Niconne'));
  t.same(new Set(got.text.match(/font-display:\w+/g)), new Set(['font-display:swap']));
});

t.test("on jsDelivr and unpkg, only a package's exact version pins a file", async (t) => {
  const fetches = {
    'cdn.jsdelivr.net/gh/u/r@main/lib-1.2.3.js': 2,
    'cdn.jsdelivr.net/npm/p/dist/v1.2.3/a.js': 2,
    'unpkg.com/p@1/lib@1.2.3/a.js': 2,
    'cdn.jsdelivr.net/gh/u/r@v1.2.3/a.js': 1,
    'cdn.jsdelivr.net/npm/@s/p@1.2.3-beta.1/a.js': 1,
    'unpkg.com/@s/p@1.2.3': 1,
  };
  const urls = Object.keys(fetches);
  for (const url of urls) files[url] = js(library);
  const head = urls.map((url) => script(`https://${url}`)).join('');
  await view(head);
  await view(head);
  for (const url of urls) t.equal(timesAsked(url), fetches[url], url);
});

t.test('a page waits to have a known file confirmed, unless its host was slow', async (t) => {
  const server = await startReplica(t, origin, hosts, {
    HOISTWAY_REMOTE_WAIT_MS: '',
    HOISTWAY_CACHE_WAIT_MS: '1500',
    ...NEVER_FRESH,
  });
  const file = 'unpkg.com/rare/a.js';
  const outcome = async () =>
    (await view(script(`https://${file}`), { server })).headers['x-hoistway'];
  files[file] = js(library);
  t.match(await outcome(), 'pending');
  while ((await outcome()).includes('pending'));
  for (let n = 0; n < 2; n++) t.match(await outcome(), /move=1$/);

  // The host is slow: it answers only once a page has given up on it.
  const slow = hold(js(library));
  files[file] = slow.listener;
  await outcome();
  await slow.asked;
  files[file] = () => undefined;
  const before = timesAsked(file);
  slow.release();

  // The host is asked again only by a page that came after the slow answer.
  const views = [];
  while (timesAsked(file) === before) {
    const started = Date.now();
    views.push({ outcome: await outcome(), ms: Date.now() - started });
  }
  t.ok(views.every(({ outcome }) => outcome.includes('pending')));
  t.ok(views.every(({ ms }) => ms < 1500));
});

t.test("made-up fonts hold up no page's font", async (t) => {
  const server = await startReplica(t, origin, hosts);
  const [path] = pathsIn(await view(link(GOOGLE), { server }));
  const held = hold(answer('', {}, 404));
  const madeUp = Array.from({ length: 20 }, (_, n) => {
    const file = `fonts.gstatic.com/s/held/v1/${n}.woff2`;
    files[file] = held.listener;
    return request(server, `/_hoistway/v1/font/${file}`);
  });
  await held.asked;
  t.equal((await request(server, path)).status, 200);
  held.release();
  t.same(new Set((await Promise.all(madeUp)).map(({ status }) => status)), new Set([404]));
});

t.test('no connection is made for a disabled link, or to a host that is not listed', async (t) => {
  const head = [
    '<link rel="stylesheet" data-src="https://fonts.googleapis.com/css2?family=Held">',
    link('https://fonts.googleapis.com/css2?family=Held', ' type="text/plain"'),
    link(`https://${ICONS}`, ' type="text/plain"'),
    `<link rel="stylesheet" data-src="https://${ICONS}">`,
    script('https://unpkg.com/held@1.0.0/a.js', ' type="text/plain"'),
    link('https://use.typekit.net/a.css'),
    script('https://kit.fontawesome.com/a.js'),
    script('https://www.googletagmanager.com/gtm.js'),
  ].join('');
  const before = [hosts.tunnels.length, hosts.requests.length];
  const got = await view(head);
  t.match(got.text, head);
  t.notMatch(got.text, /preconnect|dns-prefetch/);
  t.notMatch(got.headers.link ?? '', /fonts\.g|cdnjs|unpkg/);
  t.same([hosts.tunnels.length, hosts.requests.length], before);
});

t.test('nor to a private address, by whatever name', async (t) => {
  const names = [`localhost:${hosts.port}`, `127.0.0.1:${hosts.port}`];
  const direct = await startReplica(t, origin, hosts, {
    HOISTWAY_REMOTE_HOSTS: names.join(),
    no_proxy: '*',
  });
  const before = hosts.requests.length;
  for (const name of names) {
    await view(link(`https://${name}/a.css`), { server: direct });
    t.match(await direct.line('sheet not loaded'), 'private address');
  }
  t.equal(hosts.requests.length, before);
  t.same(
    ['10.1.2.3', '169.254.1.1', '::1', '::ffff:127.0.0.1', 'fd00::1'].filter(
      (one) => !isPrivate(one),
    ),
    [],
  );
  t.same(['104.17.24.14', '2606:4700::1'].filter(isPrivate), []);
});

t.test(
  'a host that is slow, fails, redirects elsewhere or is not trusted changes nothing',
  async (t) => {
    Object.assign(files, {
      'unpkg.com/slow.css': () => undefined,
      'unpkg.com/down.css': (req) => req.socket.destroy(),
      'unpkg.com/away.css': answer('', { ...open, location: `https://${ICONS}` }, 302),
    });
    // No page waits at the default, or the first of these would never come.
    const hasty = await startReplica(t, origin, hosts, { HOISTWAY_REMOTE_WAIT_MS: '' });
    const wary = await startReplica(t, origin, hosts, { NODE_EXTRA_CA_CERTS: '' });
    for (const [file, server] of [
      ['unpkg.com/slow.css', hasty],
      ['unpkg.com/down.css'],
      ['unpkg.com/away.css'],
      [ICONS, wary],
    ]) {
      const got = await view(link(`https://${file}`), { server });
      t.equal(got.text, page([link(`https://${file}`), text]), file);
      t.equal(got.headers['x-hoistway'].includes('pending'), server === hasty);
    }
  },
);

t.test('a made-up URL gets nothing but a font, at a bounded rate', async (t) => {
  const at = (path) => request(replica, `/_hoistway/v1/font/${path}`);
  t.match(await at('fonts.gstatic.com/s/a/v1/page.woff2'), { status: 404, text: /^$/ });
  const before = hosts.requests.length;
  for (const path of [
    LIBRARY,
    'unpkg.com/s/a/a.woff2',
    'fonts.gstatic.com/s/a/a.js',
    'fonts.gstatic.com/s/../a.woff2',
  ])
    t.equal((await at(path)).status, 404, path);
  const references = ['https://unpkg.com/a@1.0.0/a.css', 'https://unpkg.com/new.css'];
  t.equal(
    (await request(replica, bundlePath({ content: '0'.repeat(16), references }))).status,
    404,
  );
  t.equal(hosts.requests.length, before);

  let made = 0;
  while (made < 2000 && (await at(`fonts.gstatic.com/s/a/v1/${made++}.woff2`)).status !== 429);
  t.ok(made < 2000);
  t.equal(
    (await at('fonts.gstatic.com/s/lato/v9/greek.woff2')).status,
    200,
    "a page's own font still comes",
  );
});

t.test('while it is off, only the origin is asked, and explain says what would help', async (t) => {
  const off = await startReplica(t, origin, hosts, { HOISTWAY_REMOTE_ENABLED: '' });
  const before = hosts.tunnels.length;
  await view(link(`https://${ICONS}`) + link(GOOGLE), { server: off });
  const old = await request(off, '/_hoistway/v1/font/fonts.gstatic.com/s/lato/v9/latin.woff2');
  t.match(old, {
    status: 307,
    headers: { location: 'https://fonts.gstatic.com/s/lato/v9/latin.woff2' },
  });
  const { stdout } = await run(t, ['explain', origin.url], hosts.env);
  t.match(
    stdout,
    'It would help to set remote.enabled, for the files on fonts.googleapis.com, cdnjs.cloudflare.com.',
  );
  t.equal(hosts.tunnels.length, before);
});

t.test('a subset of icons is served too, and Google is asked as for Windows', async (t) => {
  const url = new URL('https://fonts.gstatic.com/icon/font?kit=Ab-c_d&skey=1f&v=v9');
  const { css, paths } = hostFaces(`@font-face{font-family:a;src:url(${url})}`, true);
  t.match(css, /\/icon\/[\w-]+\.woff2\)/);
  t.equal(readFontPath(paths[0]).href, url.href);
  await view(link(`${GOOGLE}&text=windows`));
  const asked = hosts.requests.findLast(({ url }) => url.startsWith('fonts.googleapis.com'));
  t.match(asked.headers['user-agent'], 'Windows NT');
});
