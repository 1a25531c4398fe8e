import { chmodSync, chownSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import t from 'tap';
import { parse } from 'yaml';
import { runOnLoopback } from '../../../dist/check/site/loopback.js';
import { run, startFiles } from '../../check/sites.js';
import { photograph } from '../../features/images/pictures.js';
import { picture } from '../../features/images/site.js';
import { page } from '../../rewrite/passes/rewriting.js';
import { answer } from '../../support/servers.js';
import { environment, IN_SHELL } from './support.js';

t.test("tune changes only its site's entry in the file of a running service", async (t) => {
  const html = answer(page(['', '<h1>Mug</h1><img src="/a.jpg" width="400" height="400">']));
  const origin = await startFiles(t, {
    '/': (request, response) => setTimeout(html, 200, request, response),
    '/wp-sitemap.xml': (request, response) =>
      response.end(`<urlset><url><loc>${live.url}/</loc></url></urlset>`),
    '/a.jpg': picture(await photograph(400, 400)),
  });
  const live = await startFiles(t, { '/': answer('', { 'x-hoistway': 'rewritten' }) });
  let connections = 0;
  const store = await runOnLoopback(createServer(() => connections++));
  t.teardown(() => store.close());

  const folder = t.testdir({ images: {} });
  const file = join(folder, 'hoistway.yaml');
  const token = '0123456789abcdef'.repeat(2);
  const start = `# Written by setup.
host: 127.0.0.1
origin: ${origin.url} # Apache
admin:
  # Keep it secret.
  requireToken: true
  token: ${token}
convert:
  folder: ${join(folder, 'images')}
pageCache:
  store: redis://127.0.0.1:${store.port}
firstScreen:
  enabled: true
sites:
  # The shop
  - hosts: [shop.example, www.shop.example]
  - hosts: [127.0.0.1, www.example.com]
`;
  writeFileSync(file, start);
  chmodSync(file, 0o600);
  if (process.getuid() === 0) chownSync(file, 1234, 2345);
  const { mode, uid, gid } = statSync(file);

  const args = ['tune', live.url, '--sitemap', '--config', file, '--out', file, '--force'];
  const env = { ...environment, ...IN_SHELL };
  const { status, stdout, stderr } = await run(t, [...args, '--block-other-hosts'], env);
  t.equal(status, 0, 'it ends well', { stderr });
  const text = readFileSync(file, 'utf8');
  t.equal(text.slice(0, start.length), start);
  t.same(Object.keys(parse(text)), Object.keys(parse(start)));
  t.match(parse(text).sites, { length: 2, 1: { pageCache: { enabled: true } } });
  t.match(text, 'Converting images: on /');
  t.match(statSync(file), { mode, uid, gid });
  t.same(readdirSync(folder, { recursive: true }), ['hoistway.yaml', 'images']);
  t.equal(connections, 0);
  t.notMatch(stdout + stderr, token);
  t.match(stderr, /\(about .* left\)\n/);
  t.match(stdout, /To use them, restart Hoistway.*\n$/);
});
