import t from 'tap';
import { readCookies } from '../../../../dist/check/access.js';
import { leftAloneNote } from '../../../../dist/check/tune/cookies/notes.js';
import { sortCookies } from '../../../../dist/check/tune/cookies/sort.js';
import { schema } from '../../../../dist/config/schema.js';
import { cookieRoles } from '../../../../dist/features/page-cache/public.js';

const pages = ['/', '/video/', '/about/'].map((path) => new URL(path, 'https://a.test'));
const roleOf = cookieRoles(schema.parse({ origin: 'http://a' }).pageCache);
const nothing = { harmless: [], variants: [], ignorable: [], leftAlone: [] };

/** `render` gives what a page says for a visitor's cookies. Every answer has a nonce of its own. */
async function sorted(line, render, { shared = [], blocking = [] } = {}) {
  let requests = 0;
  async function ask({ pathname }, cookie) {
    const text = render(Object.fromEntries(readCookies(cookie)), pathname);
    return text === null ? undefined : `<p data-nonce="${requests++}">${text}</p>`;
  }
  const seen = { cookies: readCookies(line), shared: new Set(shared), blocking: new Set(blocking) };
  return { found: await sortCookies(seen, roleOf, pages, ask), requests };
}

t.test('a cookie that changes no page is harmless, and a known one is not tried', async (t) => {
  t.strictSame((await sorted('b=1; a=2; _ga=3', () => '')).found, {
    ...nothing,
    harmless: ['a', 'b'],
  });
  t.strictSame(await sorted('_ga=3', () => ''), { found: nothing, requests: 0 });
});

t.test('a cookie that changes any page is a variant only if its value is shared', async (t) => {
  const render = ({ ok, id }, path) => ({ '/video/': ok, '/about/': id })[path];
  t.strictSame((await sorted('ok=yes; id=7; seen=1', render, { shared: ['ok', 'seen'] })).found, {
    ...nothing,
    harmless: ['seen'],
    variants: [{ name: 'ok', path: '/video/' }],
    leftAlone: [{ name: 'id', why: { kind: 'changes', path: '/about/' } }],
  });
});

for (const [name, render, variants] of [
  ['only together', ({ a, b }) => Boolean(a && b), 'a,b'],
  ['each in place of the other', ({ a, b }) => Boolean(a || b), 'a,b'],
  ['only without the other', ({ a, b }) => Boolean(a && !b), 'a,b'],
  ['in pairs that no single one explains', ({ a, b, c, d }) => !!((a && b) || (c && d)), 'a,b,c,d'],
]) {
  t.test(`cookies that count ${name} are not taken for harmless`, async (t) => {
    const { found } = await sorted('a=1; b=1; c=1; d=1', render, { shared: [...'abcd'] });
    t.equal(found.variants.map((one) => one.name).join(), variants);
  });
}

t.test('a session, and an id that pages set, can only be ignored, whatever its name', async (t) => {
  const blocking = ['_fbp', 'visitor'];
  t.strictSame((await sorted('PHPSESSID=1; _fbp=2; visitor=3', () => '', { blocking })).found, {
    ...nothing,
    ignorable: ['_fbp', 'visitor', 'PHPSESSID'],
  });
});

t.test(
  'a session that changes a page is neither a variant nor offered to be ignored',
  async (t) => {
    const { found } = await sorted('PHPSESSID=1', (cookies) => cookies.PHPSESSID, {
      shared: ['PHPSESSID'],
    });
    const [cookie] = found.leftAlone;
    t.strictSame(found, { ...nothing, leftAlone: [cookie] });
    const note = leftAloneNote(cookie, true, '<script src="/plugins/pixelyoursite/a.js">');
    t.match(note, /^PHPSESSID \(PixelYourSite\) keeps the pages that set it from .* It changes \//);
    t.notMatch(note, 'ignoredCookies');
  },
);

t.test(
  'a session that only repeats another cookie hides nothing, and can be ignored',
  async (t) => {
    const render = ({ landing, PHPSESSID }, path) => landing ?? (PHPSESSID ? '/' : path);
    t.strictSame((await sorted('PHPSESSID=1; landing=/', render, { shared: ['landing'] })).found, {
      ...nothing,
      variants: [{ name: 'landing', path: '/video/' }],
      ignorable: ['PHPSESSID'],
    });
  },
);

t.test("a cookie in which a known plugin keeps a visitor's state is never harmless", async (t) => {
  const { found } = await sorted('yith_wcwl_products=1', () => '');
  t.strictSame(found, { ...nothing, ignorable: ['yith_wcwl_products'] });
});

t.test('an error at the origin clears no cookie', async (t) => {
  const { found } = await sorted('a=1', ({ a }) => (a ? null : ''), { shared: ['a'] });
  t.strictSame(found, {
    ...nothing,
    leftAlone: [{ name: 'a', why: { kind: 'untried', path: '/' } }],
  });
});

t.test('a cart, and a name that would be a pattern, get into no list', async (t) => {
  const { found } = await sorted('*=1; a*=1; ${HOME}=1; woocommerce_items_in_cart=1', () => '');
  t.strictSame({ ...found, leftAlone: [] }, nothing);
  t.strictSame(
    found.leftAlone.map(({ why }) => why.kind),
    ['unlistable', 'unlistable', 'unlistable', 'personal'],
  );
});

t.test('the requests are bounded, however many cookies a site has', async (t) => {
  const line = Array.from({ length: 150 }, (_, index) => `c${index}=1`).join('; ');
  const { found, requests } = await sorted(line, () => '');
  t.strictSame([found.harmless.length, found.leftAlone.length], [40, 110]);
  t.ok(requests < 150, `${requests} requests`);
});
