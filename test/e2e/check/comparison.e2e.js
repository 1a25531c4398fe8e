import { once } from 'node:events';
import { createServer } from 'node:http';
import t from 'tap';
import { launchBrowser } from '../../../dist/check/browser/launch.js';
import { compareSnapshots } from '../../../dist/check/compare/compare.js';
import { takeSnapshot } from '../../../dist/check/browser/snapshot.js';
import { startBrowser, visit } from '../support/browser.js';

// `hoistway check` takes these snapshots in the browser that its user has.
const browser = await startBrowser([], { whole: true });
t.teardown(() => browser.close());

/** Serves a page at an address of its own. Requests for /held.css are never answered. */
async function serve(t, html) {
  const server = createServer((request, response) => {
    if (request.url === '/held.css') return;
    response.writeHead(200, { 'content-type': 'text/html' }).end(`<!doctype html>${html}`);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  t.teardown(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}/`;
}

async function compare(t, expected, actual, contextOptions) {
  const load = async (html) =>
    (await visit(browser, await serve(t, html), contextOptions)).snapshot;
  return compareSnapshots(await load(expected), await load(actual));
}

const differingPaths = (differences) => [...new Set(differences.map(({ path }) => path))];
const styled = (css) => `<style>${css}</style><p>One</p><p class="b">Two</p>`;

for (const javaScriptEnabled of [true, false]) {
  t.test(
    `a changed colour is noticed, JavaScript ${javaScriptEnabled ? 'on' : 'off'}`,
    async (t) => {
      const pages = [styled('.b{background:red}'), styled('.b{background:blue}')];
      t.strictSame(await compare(t, ...pages, { javaScriptEnabled }), [
        {
          kind: 'style',
          path: 'html > body > p:nth-of-type(2)',
          label: 'p.b',
          property: 'background-color',
          expected: 'rgb(255, 0, 0)',
          actual: 'rgb(0, 0, 255)',
        },
      ]);
    },
  );
}

t.test('a change to a pseudo-element is noticed', async (t) => {
  const pages = ['red', 'blue'].map((colour) => styled(`.b::after{content:"";color:${colour}}`));
  t.strictSame(differingPaths(await compare(t, ...pages)), [
    'html > body > p:nth-of-type(2)::after',
  ]);
});

t.test('a custom property is compared by its tokens', async (t) => {
  t.match(await compare(t, styled(''), styled('.b{--gap:1px}')), [
    { property: '--gap', expected: '', actual: '1px' },
  ]);
  t.strictSame(await compare(t, styled('p{--f: a , /**/ f( 1 )}'), styled('p{--f:a,f(1)}')), []);
  t.match(await compare(t, styled('.b{--s:"a b"}'), styled('.b{--s:"ab"}')), [{ property: '--s' }]);
});

t.test('missing and extra elements are named', async (t) => {
  t.match(await compare(t, '<body><i hidden></i>', '<body><b hidden></b>'), [
    { kind: 'missing', path: 'html > body > i' },
    { kind: 'extra', path: 'html > body > b' },
  ]);
});

t.test("a moved style and the page's own address are no difference", async (t) => {
  const style = '<style>p{background:url(/a.png)}</style>';
  t.strictSame(await compare(t, `<body>${style}<p>One</p>`, `${style}<p>One</p>`), []);
});

t.test('animations are read at a fixed point', async (t) => {
  const fade = '@keyframes fade{from{opacity:.25}to{opacity:.75}}';
  const html = styled(`${fade}p{animation:fade 99s forwards}.b{animation:fade 1s infinite}`);
  const { snapshot } = await visit(browser, await serve(t, html));
  t.equal(snapshot.get('html > body > p').style.get('opacity'), '0.75');
  t.equal(snapshot.get('html > body > p:nth-of-type(2)').style.get('opacity'), '0.25');
});

t.test('an auto margin is read as auto, whatever the layout made of it', async (t) => {
  const { snapshot } = await visit(browser, await serve(t, styled('p{width:9px;margin:auto}')));
  t.equal(snapshot.get('html > body > p').style.get('margin-left'), 'auto');
});

t.test('a page is read while a stylesheet is held back', async (t) => {
  const html = `<link rel="stylesheet" href="/held.css">${styled('p{color:red}')}<script>0</script>`;
  const page = await browser.newPage();
  t.teardown(() => page.close());
  await page.goto(await serve(t, html), { waitUntil: 'commit' });
  await page.waitForFunction(() => document.querySelector('.b'), null, { polling: 20 });
  t.equal((await takeSnapshot(page)).get('html > body > p').style.get('color'), 'rgb(255, 0, 0)');
  t.equal(await page.evaluate(() => document.readyState), 'loading');
});

t.test('a wrong browser path is named', async (t) => {
  await t.rejects(launchBrowser({ path: '/no/such/browser' }), /no browser at \/no\/such\/browser/);
});
