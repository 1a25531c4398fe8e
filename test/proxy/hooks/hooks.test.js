import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { html } from 'hoistway';
import t from 'tap';
import { loadHooks } from '../../../dist/proxy/hooks/load.js';
import { startFiles } from '../../check/sites.js';
import { link, page } from '../../rewrite/passes/rewriting.js';
import { startApplication } from '../../support/application.js';
import { answer, open, request } from '../../support/servers.js';

const home = page([link('/a.css')]);
const files = {
  '/': answer(gzipSync(home), {
    'content-encoding': 'gzip',
    'set-cookie': ['a=1', 'b=2'],
    server: 'php',
  }),
  '/plain': page(['']),
  '/a.css': 'p{top:0}',
  '/b.css': 'b{top:0}',
};
const start = async (t, hooks, options) =>
  startApplication(t, await startFiles(t, files), {
    hooks: { timeoutMs: 30_000, ...hooks },
    ...options,
  });

t.test('shouldBuffer can pass a page through, and is not asked of other responses', async (t) => {
  const asked = [];
  const proxy = await start(t, {
    async shouldBuffer({ url, status, requestHeaders, responseHeaders }) {
      asked.push([url.pathname, status, responseHeaders.get('server')]);
      if (requestHeaders.has('x-raw')) return false;
    },
  });
  const raw = await request(proxy, '/', { headers: { 'x-raw': '1' } });
  t.equal(raw.headers['x-hoistway'], 'skipped; reason=hook');
  t.ok(raw.bytes.equals(gzipSync(home)));
  t.equal((await request(proxy, '/')).headers['x-hoistway'], 'rewritten; inline=1');
  await request(proxy, '/a.css');
  t.strictSame(asked, Array(2).fill(['/', 200, 'php']));
});

t.test('the passes work on what transform made', async (t) => {
  const proxy = await start(t, {
    transform: (page) => page.appendToHead(html`<link rel="stylesheet" href="/b.css" />`),
  });
  const { text, headers } = await request(proxy, '/');
  t.match(text, /p\{top:0\}.*b\{top:0\}/);
  t.equal(headers['x-hoistway'], 'rewritten; hooks=1; inline=2');
});

t.test('finalize sees the page as sent, and sets headers on a 304 too', async (t) => {
  let seen;
  const proxy = await start(t, {
    finalize({ html, report }, { responseHeaders }) {
      seen = html;
      responseHeaders.set('x-sheets', `${report.sheets.splice(0).length} ${report.reason}`);
      responseHeaders.append('set-cookie', 'c=3');
      responseHeaders.delete('server');
    },
  });
  const { text, headers } = await request(proxy, '/');
  t.equal(seen, text);
  t.strictSame([headers.server, headers['set-cookie']], [undefined, ['a=1', 'b=2', 'c=3']]);
  for (let view = 0; view < 3; view++) {
    const again = await request(proxy, '/', { headers: { 'if-none-match': headers.etag } });
    t.strictSame([again.status, again.headers['x-sheets']], [304, '1 undefined']);
  }
  t.equal((await request(proxy, '/plain')).headers['x-sheets'], '0 nothing-to-do');
});

t.test('what a hook made for one visitor never reaches another', async (t) => {
  const transform = (page, { requestHeaders }) => {
    const name = requestHeaders.get('cookie');
    if (!name) return;
    page.appendToBody(name);
    page.appendToHead(html`<link rel="stylesheet" href="/${name}.css" />`);
  };
  const proxy = await start(t, { transform }, { hints: { early: true } });
  const tags = new Map();
  for (const name of [
    '',
    '',
    '',
    'anna1234',
    'anna1234',
    'anna1234',
    'bert1234',
    '',
    'anna1234',
    '',
  ]) {
    const headers = {
      cookie: name,
      accept: 'text/html',
      'sec-fetch-dest': 'document',
      'sec-fetch-mode': 'navigate',
    };
    let sent = '';
    const asked = open(proxy, '/', { headers }).on(
      'information',
      (early) => (sent += early.headers.link),
    );
    const response = await new Promise((resolve) => asked.on('response', resolve).end());
    for await (const chunk of response) sent += chunk;
    t.strictSame([...new Set(sent.match(/\w+1234/g))], name ? [name] : []);
    tags.set(response.headers.etag, name);
  }
  t.equal(tags.size, 3, 'each has an ETag of its own');
});

const faults = {
  throws() {
    throw new Error('Broken');
  },
  rejects: () => Promise.reject('Broken'),
  'never ends': () => new Promise(() => undefined),
  loops() {
    for (;;);
  },
  async 'ends late'() {
    await sleep(0);
    for (const end = Date.now() + 150; Date.now() < end;);
  },
};
for (const [name, fault] of Object.entries(faults)) {
  t.test(`a hook that ${name} is logged, and leaves no trace`, async (t) => {
    const proxy = await start(t, {
      timeoutMs: 100,
      transform: (page) => (page.find('p')[0].remove(), fault()),
      finalize: (_, { responseHeaders }) => (responseHeaders.set('server', 'hook'), fault()),
    });
    const { text, headers } = await request(proxy, '/');
    t.match(text, '<p>x</p>');
    t.match(headers, { server: 'php', 'x-hoistway': /^rewritten; inline=1$/ });
    t.match(
      proxy.logs,
      ['transform', 'finalize'].map((hook) => ({ hook, msg: 'hook failed', path: '/' })),
    );

    const guarded = await start(t, { timeoutMs: 100, shouldBuffer: fault });
    t.equal((await request(guarded, '/')).headers['x-hoistway'], 'skipped; reason=hook');
  });
}

t.test('a header that would break the response undoes all that the hook set', async (t) => {
  for (const header of [
    ['content-length', '1'],
    ['content-encoding', 'br'],
    ['x-a', 'a\x01b'],
  ]) {
    const finalize = (_, { responseHeaders }) => (
      responseHeaders.set('a-first', '1'),
      responseHeaders.set(...header)
    );
    const proxy = await start(t, { finalize });
    const { headers, text } = await request(proxy, '/');
    t.notOk(headers['a-first']);
    t.match(text, '</html>');
    t.equal(proxy.logs.length, 1);
  }
});

t.test('modules run in order, and one that fails does not undo another', async (t) => {
  const directory = t.testdir({
    'a.mjs': 'export const transform = (page) => page.appendToBody("a")',
    'b.mjs': 'export default { transform(page) { page.appendToBody("b"); throw new Error("b") } }',
    'c.cjs': 'module.exports = { transform: (page) => page.appendToBody("c") }',
  });
  const modules = ['a.mjs', 'b.mjs', 'c.cjs'].map((name) => join(directory, name));
  const proxy = await start(t, { modules, transform: (page) => page.appendToBody('d') });
  t.match((await request(proxy, '/plain')).text, '</p>acd</body>');
  t.match(proxy.logs, [{ source: modules[1] }]);
});

t.test('a faulty module stops the start, and is named', async (t) => {
  const directory = t.testdir({ 'empty.mjs': 'export const other = 1', 'broken.mjs': 'export {' });
  for (const [name, message] of [
    ['none.mjs', /none.mjs: There is no such module/],
    ['empty.mjs', /empty.mjs: It exports none of shouldBuffer, transform, finalize/],
    ['broken.mjs', /broken.mjs: The module did not load.*node --check/],
  ]) {
    await t.rejects(loadHooks([join(directory, name)], {}), message);
  }
});
