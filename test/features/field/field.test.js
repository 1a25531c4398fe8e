import t from 'tap';
import { Limiter } from '../../../dist/proxy/beacons/limiter.js';
import { startWatched } from '../../admin/stack.js';
import { link, page } from '../../rewrite/passes/rewriting.js';
import { answer, request, startOrigin } from '../../support/servers.js';
import { visitors } from './simulation.js';

const html = page([`<meta charset="utf-8">${link('/a.css')}`]);
const under = (policy) => answer(html, { 'content-security-policy': policy });
const origin = await startOrigin(t, {
  '/': answer(html),
  '/a.css': answer('p{top:0}', { 'content-type': 'text/css' }),
  '/described': answer(
    page(['<script>a()</script><meta name=description content="About charsets">']),
  ),
  '/no-inline': under("script-src 'self'"),
  '/no-beacon': under("connect-src 'none'"),
  '/nonce': under("script-src 'self' 'nonce-a' 'strict-dynamic'"),
});
const start = (t, holdback, more) =>
  startWatched(t, origin, { field: { enabled: true, holdback }, ...more });
const own = /<script data-hoistway="field" data-side="(\w+)".*?<\/script>/;
const post = ({ proxy }, body, headers) =>
  request(proxy, '/_hoistway/v1/field', {
    method: 'POST',
    body: typeof body === 'string' ? body : JSON.stringify(body),
    headers,
  });
const from = (n) => ({ 'x-forwarded-for': `203.0.${n >> 8}.${n & 255}` });
const metrics = async ({ admin }) =>
  (await request(admin, '/metrics')).text
    .split('\n')
    .filter((line) => line.startsWith('hoistway_field'));

t.test(
  "each view is drawn anew, and one that is held back is the origin's page with the same script",
  async (t) => {
    const { proxy } = await start(t, 0.5, { pageCache: { enabled: true } });
    const bySide = {};
    for (let n = 0; n < 60; n++) {
      const view = await request(proxy, '/');
      const [script, side] = own.exec(view.text);
      bySide[side] = { ...view, script: script.replace(`"${side}" data-cf`, '') };
      t.equal(view.text.includes('p{top:0}'), side === 'hoistway');
    }
    t.equal(bySide.origin.text.replace(own, ''), html);
    t.equal(bySide.origin.script, bySide.hoistway.script);
    t.match(bySide.origin.headers, {
      'x-hoistway': /held-back/,
      'cache-status': /detail=held-back/,
      'set-cookie': undefined,
    });
    t.match(bySide.hoistway.text, '<meta charset="utf-8"><script data-hoistway="field"');
  },
);

t.test("the script obeys the page's policy", async (t) => {
  const { proxy } = await start(t, 1);
  t.match(
    (await request(proxy, '/no-inline')).text,
    /src="\/_hoistway\/v1\/field\.js" async[^>]*><\/script>/,
  );
  for (const path of ['/no-beacon', '/nonce']) t.equal((await request(proxy, path)).text, html);
});

t.test('the script is under 5 KB compressed, and empty once the feature is off', async (t) => {
  const get = ({ proxy }) =>
    request(proxy, '/_hoistway/v1/field.js', { headers: { 'accept-encoding': 'gzip' } });
  const { length } = (await get(await start(t, 0))).bytes;
  t.ok(length > 2000 && length < 4500, `${length} bytes, beside those in the page`);
  const off = await startWatched(t, origin);
  t.match(
    [await get(off), await post(off, {}), await metrics(off)],
    [{ status: 200, text: /^$/ }, { status: 204 }, { length: 0 }],
  );
  t.notMatch((await request(off.proxy, '/')).text, own);
});

t.test('beacons are counted, and the status page claims nothing until it has enough', async (t) => {
  const stack = await start(t, 0.5);
  const view = visitors(1);
  const status = async () =>
    /<section id="field".*?<\/section>/s.exec((await request(stack.admin, '/')).text)[0];
  for (let n = 0; n < 200; n++) {
    if (n === 199)
      t.match([await status(), /Better|<svg/.test(await status())], [/not enough/, false]);
    await post(stack, n % 2 ? view('origin') : view('hoistway', { pace: 0.1 }), from(n));
  }
  t.match(
    await status(),
    /<svg.*Main content \(LCP\).*?% good.*?Better<\/b><small>&#8722;[\d,]+ ms to &#8722;/s,
  );
  t.match(await status(), 'only if no cache in front');
  const lines = (await metrics(stack)).filter((line) =>
    line.startsWith('hoistway_field_lcp_seconds_count{site="default",side="origin",device='),
  );
  t.equal(
    lines.reduce((sum, line) => sum + Number(line.split(' ')[1]), 0),
    100,
  );
});

t.test('a bad beacon adds no series and shows nowhere, and one sender is limited', async (t) => {
  const stack = await start(t, 0.5);
  const before = await metrics(stack);
  const good = { side: 'origin', device: 'phone', lcp: 1 };
  const bad = [
    '',
    '{',
    'null',
    'x'.repeat(5000),
    { ...good, side: '<b>' },
    { ...good, lcp: '1' },
    { ...good, lcp: -1 },
    { ...good, url: '<b>' },
  ];
  for (const body of bad) t.equal((await post(stack, body, from(999))).status, 400);
  t.equal((await post(stack, good, { 'sec-fetch-site': 'cross-site' })).status, 400);
  const changed = (await metrics(stack)).filter((line) => !before.includes(line));
  t.same(
    [changed, (await metrics(stack)).length],
    [['hoistway_field_beacons_total{site="default",result="invalid"} 9'], before.length],
  );

  let sent = 0;
  while (sent < 200 && (await post(stack, good, from(998))).status === 204) sent++;
  t.ok(sent >= 60 && sent <= 120);
  t.equal((await post(stack, good, from(997))).status, 204);
});

t.test('only a declared charset stands ahead of the script', async (t) => {
  const { proxy } = await start(t, 1);
  t.match((await request(proxy, '/described')).text, '<head><script data-hoistway="field"');
});

t.test('an IPv6 network is one sender, however it is written', async (t) => {
  const limiter = new Limiter();
  const spellings = ['2001:db8::', '2001:DB8:0:0:1::', '2001:0db8::1:2:3:'];
  const sent = Array.from({ length: 300 }, (_, n) => spellings[n % 3] + (n + 1).toString(16));
  t.ok(sent.filter((address) => limiter.takes(address)).length <= 120);
  t.ok(limiter.takes('2001:db8::1:2:3:4:5'));
});
