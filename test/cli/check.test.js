import { join } from 'node:path';
import t from 'tap';
import { selfSigned } from '../../dist/check/site/certificate.js';
import { run, startFiles } from '../check/sites.js';
import { link, page } from '../rewrite/passes/rewriting.js';
import { answer } from '../support/servers.js';

const files = {
  '/': page([
    link('/a.css?ver=1', ' id="theme-css"') +
      link('https://cdn.test/b.css', ' media="print"') +
      '<script src="/a.js" id="lib-js"></script>',
  ]),
  '/a.js': answer('var lib', { 'content-type': 'text/javascript' }),
  '/a.css': 'p { color: red }',
  '/old': answer('', { location: '/' }, 301),
  '/loop': answer('', { location: '/loop' }, 302),
  '/cookie': (req, res) =>
    (req.headers.cookie === 'seen=1'
      ? answer(files['/'])
      : answer('', { location: '/cookie', 'set-cookie': 'seen=1; Path=/' }, 302))(req, res),
  '/piece': '<p>a</p>',
};

t.test('explain lists each stylesheet with its size, and what is done or why not', async (t) => {
  const site = await startFiles(t, files);
  const { status, stdout } = await run(t, ['explain', `${site.url}/old`]);
  t.equal(status, 0);
  t.match(stdout, `${site.url}/ is rewritten.`);
  t.match(stdout, 'theme  16 B  /a.css?ver=1\n  Inlined.');
  t.match(stdout, 'lib-js  7 B  /a.js\n  Moved to the gate.');
  t.match(stdout, /cdn\.test\/b\.css\n {2}Left as it is\. It is on another host.*\(foreign\)/);
  t.strictSame(
    site.requests.map(({ url }) => url).sort(),
    ['/', '/a.css?ver=1', '/a.js', '/old'],
    'the site is asked for each thing once',
  );
  t.match((await run(t, ['explain', `${site.url}/cookie`])).stdout, 'Inlined');
  t.match((await run(t, ['explain', `${site.url}/piece`])).stdout, /not rewritten.*\(fragment\)/);
});

t.test('explain waits until an empty sheet is known to be meant so', async (t) => {
  const site = await startFiles(t, { ...files, '/a.css': '' });
  const { stdout } = await run(t, ['explain', site.url]);
  t.match(stdout, 'Nothing blocks the first paint.');
});

t.test('explain opens with what still blocks, and why', async (t) => {
  const site = await startFiles(t, {
    ...files,
    '/a.js': answer('\ndocument.write(document.currentScript.src)', {
      'content-type': 'text/javascript',
    }),
  });
  const [, verdict, first] = (await run(t, ['explain', site.url])).stdout.split('\n');
  t.match(verdict, /still blocks? the first paint/);
  t.match(
    first,
    /lib-js: It writes to the document. See line 2: document.write. .* sha256-\S+ to move.trust/,
  );
});

t.test("explain takes a deployment's settings, but not its origin", async (t) => {
  const site = await startFiles(t, files);
  const directory = t.testdir({ 'h.yaml': 'origin: http://127.0.0.1:1\nexclude: [theme]\n' });
  const args = ['explain', site.url, '--json', '--config', join(directory, 'h.yaml')];
  t.match(JSON.parse((await run(t, args)).stdout).sheets[0], {
    handle: 'theme',
    reason: 'excluded',
  });
});

t.test("with --origin, that server is asked under the site's name", async (t) => {
  const site = await startFiles(t, files);
  t.match((await run(t, ['explain', 'site.test', '--origin', site.url])).stdout, 'Inlined');
  t.match(site.requests[0].headers, { host: 'site.test', 'x-forwarded-proto': 'https' });
});

t.test('what cannot be checked exits with 2 and names the cause', async (t) => {
  const site = await startFiles(t, files);
  const untrusted = await startFiles(t, files, { tls: await selfSigned('127.0.0.1') });
  const gone = await startFiles(t, {});
  gone.server.close();
  for (const [args, cause] of [
    [['explain', gone.url], /Cannot reach .* the connection was refused/],
    [['explain', untrusted.url], /certificate is not trusted.*originCa/],
    [['explain', `${site.url}/a.css`], /is not HTML, but text\/css/],
    [['explain', `${site.url}/none`], /answers with status 404/],
    [['explain', `${site.url}/loop`], /redirects without end/],
    [['explain', 'ftp://site.test'], /not an http/],
    [['explain', site.url, '--user', 'secret'], /^(?!.*secret).*name:password/],
    [['check'], /missing required argument 'url'/],
    [['check', site.url, '--limit', '0'], /whole number/],
    [['check', site.url, '--browser', '/no/such/browser'], /no browser at \/no\/such\/browser/],
    [['check', site.url, '--report', '/no/such/r.html'], /Cannot write the report.*no such folder/],
    [['check', site.url, '--config', '/no/such.yaml'], /Cannot read the settings file/],
  ]) {
    const { status, stderr } = await run(t, args);
    t.equal(status, 2, args.join(' '));
    t.match(stderr, cause);
    t.match(stderr, /^hoistway: .*\n$/);
  }
});

t.test('a site that is behind Hoistway is fetched from the origin of its settings', async (t) => {
  const origin = await startFiles(t, files);
  const live = await startFiles(t, { '/': answer(files['/'], { 'x-hoistway': 'rewritten' }) });
  const config = join(t.testdir({ 'h.yaml': `origin: ${origin.url}` }), 'h.yaml');
  t.match(await run(t, ['explain', live.url, '--config', config]), {
    status: 0,
    stdout: 'Inlined',
    stderr: `is behind Hoistway already, so its pages are fetched from ${origin.url}.`,
  });
  t.equal(live.requests.length, 1);
  t.match(await run(t, ['explain', live.url]), { status: 2, stderr: 'with --origin' });
});
