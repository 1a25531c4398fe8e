import t from 'tap';
import { Access } from '../../dist/check/access.js';
import { link, page } from '../rewrite/passes/rewriting.js';
import { answer } from '../support/servers.js';
import { basic, guarded, run, startFiles } from './sites.js';

t.test('explain opens a guarded site with each kind of key', async (t) => {
  for (const [name, value, argsFor] of [
    ['authorization', basic('me:p@ss:wörd'), (url) => [url, '--user', 'me:p@ss:wörd']],
    ['authorization', basic('me:p@ss'), (url) => [url.replace('//', '//me:p%40ss@')]],
    ['x-key', 'open sesame', (url) => [url, '--header', 'X-Key: open sesame']],
    ['cookie', 'a=1; b=2', (url) => [url, '--cookie', 'a=1', '--header', 'Cookie: b=2']],
  ]) {
    const files = { '/': page([link('/a.css')]), '/a.css': 'p{top:0}' };
    const site = await startFiles(
      t,
      guarded(files, (headers) => headers[name] === value),
    );
    const { status, stdout, stderr } = await run(t, ['explain', ...argsFor(site.url)]);
    t.equal(status, 0, name, { stderr });
    t.match(stdout, 'Inlined.');
    t.match((await run(t, ['explain', site.url])).stderr, /asks for a password.*--user/);
  }
});

t.test('a redirect takes no key to another site, and no output repeats one', async (t) => {
  const other = await startFiles(t, { '/': page([link('/a.css', ' id="secret-one"')]) });
  const site = await startFiles(t, {
    '/': answer('', { location: `${other.url}/?key=secret-two` }, 302),
    '/lost': answer('', { location: '/none?key=secret-three' }, 302),
  });
  const keys = ['--user', 'me:secret-one', '--cookie', 'a=secret-two'];
  keys.push('--header', 'X-Key: Bearer secret-three');
  const found = await run(t, ['explain', site.url, '--json', ...keys]);
  const lost = await run(t, ['explain', `${site.url}/lost`, ...keys]);
  t.strictSame([found.status, lost.status], [0, 2]);
  t.notMatch(JSON.stringify([found, lost]), 'secret');
  t.ok(other.requests.length > 0);
  for (const { headers } of other.requests) {
    t.notOk(headers.authorization ?? headers.cookie ?? headers['x-key']);
  }
});

t.test('a key follows a site from HTTP to HTTPS, and nowhere else', async (t) => {
  const access = new Access(['http://a.test/', 'b.test'], { user: 'me:pw' });
  const has = (url) => access.passFor(new URL(url)) !== undefined;
  t.ok(['http://a.test', 'https://a.test', 'https://b.test'].every(has));
  t.notOk(['http://b.test', 'https://www.a.test', 'https://a.test:8443'].some(has));
});

t.test('a wrong key is named, and its value is not', async (t) => {
  for (const [address, flags, cause] of [
    ['a.test', { user: 'secret' }, /name:password/],
    ['a.test', { header: ['secret'] }, /"Name: value"/],
    ['a.test', { header: ['A: secret\r\nB: c'] }, /on one line/],
    ['a.test', { header: ['Host: secret'] }, /cannot set Host.*--origin/],
    ['a.test', { header: ['Connection: secret'] }, /cannot set Connection/],
    ['a.test', { cookie: ['secret'] }, /name=value/],
    ['ftp://me:secret@a.test', {}, /a\.test is not an http/],
  ]) {
    const error = t.throws(() => new Access([address], flags), cause);
    t.notMatch(error.message, 'secret');
  }
});

t.test('hiding leaves addresses and settings valid, and reaches the steps', async (t) => {
  const cookie = ['from=https://a.test/; to=https://a.test/shop/; consent=false; who=alice77'];
  const access = new Access(['https://a.test/cart/'], { cookie });
  const result = (name) => ({
    pages: [{ url: `https://a.test/shop/?u=${name}`, steps: { phone: [`over "${name}"`] } }],
    setting: `keep: ["${name}"]`,
    yaml: `move:\n  enabled: false\nkeep:\n  - ${name}\n`,
  });
  t.strictSame(access.hideInAll(result('alice77')), result('hidden'));
  t.equal(access.hideIn('https://a.test/cart/ failed'), 'https://a.test/cart/ failed');
});
