import { setImmediate } from 'node:timers/promises';
import t from 'tap';
import { scanInSteps, scanPage } from '../dist/html/scan.js';
import { html, rewriteHtml } from '../dist/index.js';
import { inSlices } from '../dist/steps.js';
import { link, page } from './rewrite/passes/rewriting.js';
import { startApplication } from './support/application.js';
import { answer, request, startOrigin, startProxy } from './support/servers.js';

function* until(isDone) {
  while (!isDone()) yield;
}

t.test('a short job does not wait for long ones, and a failure is its own', async (t) => {
  let isDone = false;
  const long = Array.from({ length: 20 }, () => inSlices(until(() => isDone)));
  await t.rejects(inSlices(until(() => JSON.parse('{'))), SyntaxError);
  await t.resolves(inSlices(until(() => true)));
  isDone = true;
  await t.resolves(Promise.all(long));
});

t.test('a large page is scanned in steps, to the same result', async (t) => {
  const item = '<div class="a"><script>"<b>"</script><textarea><i></textarea><img src=a></div>';
  const bytes = Buffer.from(page(['', item.repeat(3001)]));
  t.ok([...scanInSteps(bytes, 'text/html')].length > 2);
  const { elements, bodyEnd, names } = await inSlices(scanInSteps(bytes, 'text/html'));
  t.equal(elements.length, 3001);
  t.equal(bodyEnd, bytes.indexOf('</body>'));
  t.strictSame(names, scanPage(Buffer.from(page(['', item])), 'text/html').names);
});

t.test('while the process is behind, pages pass through with a short life', async (t) => {
  const html = page([link('/a.css'), '<p>x</p>'.repeat(9000)]);
  const origin = await startOrigin(t, {
    '/': answer(html, { 'cache-control': 'max-age=600' }),
    '/a.css': answer('p{top:0}', { 'content-type': 'text/css' }),
  });
  const proxy = await startProxy(t, origin, {
    timeouts: { queueMs: 20 },
    cache: { waitMs: 60_000 },
  });
  let isDone = false;
  const long = Array.from({ length: 5 }, () => inSlices(until(() => isDone)));
  const { text, headers } = await request(proxy, '/').finally(() => (isDone = true));
  t.equal(text, html);
  t.has(headers, { 'x-hoistway': 'skipped; reason=behind', 'cache-control': 'max-age=10' });
  await Promise.all(long);
  t.match((await request(proxy, '/')).headers['x-hoistway'], /^rewritten/, 'and only then');
});

t.test("what a hook did is sent even where the page's turn never comes", async (t) => {
  const origin = await startOrigin(t, { '/': answer(page([''])) });
  const hooks = {
    transform: (document) => document.appendToHead(html`<meta name="hooked">`),
    timeoutMs: 60_000,
  };
  const options = { timeouts: { queueMs: 1 }, hooks };
  const application = await startApplication(t, origin, options);
  let isDone = false;
  const crowd = () => isDone || inSlices(until(() => true)).then(crowd);
  const crowds = Array.from({ length: 2000 }, crowd);
  const { text } = await request(application, '/').finally(() => (isDone = true));
  t.match(text, 'name="hooked"');
  await Promise.all(crowds);
});

t.test('many calls of rewriteHtml let other work run between them', async (t) => {
  let [done, doneAtTurn] = [0, 0];
  const options = { url: 'http://site.test/', loadSheet: () => undefined };
  await rewriteHtml(page(['']), options);
  const all = Array.from({ length: 50 }, () => rewriteHtml(page(['']), options).then(() => done++));
  await all[0].then(() => setImmediate()).then(() => (doneAtTurn = done));
  await Promise.all(all);
  t.ok(doneAtTurn < 10);
});
