import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { selfSigned } from '../../../dist/check/site/certificate.js';
import { basic, guarded, startFiles } from '../../check/sites.js';
import { link, page } from '../../rewrite/passes/rewriting.js';
import { check, checkAllHosts, misread, script, scriptFile } from './support.js';

/** It posts as it loads, and each click tries every way to send. */
const shopScript = (other) => `
  function send(path) {
    for (const url of [path, '${other}' + path]) {
      fetch(url, { method: 'POST', body: 'a', mode: 'no-cors', keepalive: true }).catch(() => {});
      navigator.sendBeacon(url, 'a');
    }
  }
  send('/review-order');
  addEventListener('pagehide', () => send('/leaving'));
  addEventListener('click', () => {
    send('/add-to-cart');
    for (const url of ['/add-to-cart', '${other}/add-to-cart']) {
      fetch(url, { mode: 'no-cors' }).catch(() => {});
      document.body.append(Object.assign(document.createElement('iframe'), { src: url }));
    }
    new WebSocket(location.origin.replace('http', 'ws') + '/add-to-cart');
    document.head.append(Object.assign(document.createElement('script'), { src: '/chunk.js' }));
  });`;

const shopBody = `<h1>Mug</h1> <a href="/about/">About us</a>
  <a class="add" href="/add-to-cart">Add</a> <a class="popup" href="/add-to-cart" target="_blank">Add</a>
  <form method="post" action="/order"><button class="order">Order</button></form>
  <form action="/add-to-cart"><button class="by-get">Add</button></form>
  <details><summary>Sizes</summary>Small</details>
  <div role="tablist"><i role="tab" aria-selected="true">About</i> <i role="tab">Reviews</i></div>
  <div id="cookie-notice" style="position:fixed;bottom:0">
    <button>Settings</button><button onclick="parentNode.remove()">Accept</button>
  </div>${script('/shop.js')}`;

for (const tls of [undefined, await selfSigned('127.0.0.1')]) {
  t.test(
    `checking a shop changes no cart and sends no form, over HTTP${tls ? 'S' : ''}`,
    async (t) => {
      const other = await startFiles(t, { '/tag.js': scriptFile('var tag') }, { tls });
      const files = {
        '/': page([link('/a.css'), shopBody + script(`${other.url}/tag.js`)]),
        '/about/': page([link('/a.css'), '<h1>About us</h1>']),
        '/a.css': 'h1{color:teal}',
        '/shop.js': scriptFile(shopScript(other.url)),
        '/chunk.js': scriptFile(''),
      };
      const site = await startFiles(t, files, { tls });
      const clicks = ['.add', '.popup', '.order', '.by-get'].flatMap((one) => ['--click', one]);
      const env = tls && { NODE_EXTRA_CA_CERTS: join(t.testdir({ ca: tls.cert }), 'ca') };
      const { status, stdout, stderr } = await checkAllHosts(
        t,
        [site.url, '--json', ...clicks],
        env,
      );
      t.equal(status, 0, 'it is the same', { stderr });
      const labels = [
        'the cookie banner',
        '.add',
        '.popup',
        '.order',
        '.by-get',
        '"Reviews"',
        '"Sizes"',
      ];
      t.strictSame(
        JSON.parse(stdout).pages[0].steps.phone.filter((step) => step !== 'after scrolling'),
        labels.map((label) => `after a click on ${label}`),
      );
      const asked = ({ requests }) =>
        [...new Set(requests.map(({ method, url }) => `${method} ${url}`))].sort();
      t.strictSame(
        asked(site).filter((line) => line !== 'GET /favicon.ico'),
        ['GET /', 'GET /a.css', 'GET /about/', 'GET /chunk.js', 'GET /shop.js'],
      );
      t.match(JSON.parse(stdout).pages[0].next, {
        url: /\/about\/$/,
        before: Number,
        after: Number,
      });
      t.strictSame(asked(other), ['GET /tag.js']);
    },
  );
}

t.test("a staging site's keys open it, and reach no other host and no output", async (t) => {
  const other = await startFiles(t, { '/tag.js': scriptFile('') });
  const files = {
    '/': page([link('/a.css'), `<p>Cart</p>${script('/cart.js')}${script(`${other.url}/tag.js`)}`]),
    '/a.css': 'p{margin:0}',
    '/cart.js': misread('if (!document.styleSheets[0].href) throw Error(document.cookie)'),
  };
  const opens = ({ authorization, cookie, 'x-key': key }) =>
    authorization === basic('me:secret-one') &&
    cookie === 'cart=secret-two' &&
    key === 'secret-three';
  const site = await startFiles(t, guarded(files, opens));
  const report = join(t.testdir(), 'report.html');
  const keys = ['--cookie', 'cart=secret-two', '--header', 'X-Key: secret-three'];
  const url = site.url.replace('//', '//me:secret-one@');
  const { status, stdout, stderr } = await checkAllHosts(t, [url, '--report', report, ...keys]);
  t.equal(status, 1, 'the planted error is found', { stderr });
  t.match(stdout, 'cart=hidden');
  t.notMatch(stdout + stderr + readFileSync(report, 'utf8'), 'secret');
  t.ok(site.requests.every(({ headers }) => opens(headers)));
  t.equal(other.requests.length, 1);
  t.notMatch(JSON.stringify(other.requests[0].headers), /secret|Basic/);
});

t.test('a --click that cannot be made exits with 2', async (t) => {
  const site = await startFiles(t, { '/': page(['', '<p>Text</p><b hidden>Hidden</b>']) });
  for (const [selector, cause] of [
    ['b', /--click b matched nothing that is displayed/],
    ['p[[', /--click p\[\[ is not a CSS selector/],
  ]) {
    const { status, stderr } = await check(t, [site.url, '--click', selector]);
    t.equal(status, 2);
    t.match(stderr, cause);
  }
});
