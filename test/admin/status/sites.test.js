import t from 'tap';
import { launch } from '../../cli/command.js';
import { answer, request, startOrigin } from '../../support/servers.js';
import { startWatched } from '../stack.js';
import { flat, repeat, slowPage, textOf } from './site.js';

const origin = await startOrigin(t, { '/': slowPage(), '/quick': answer('<html>') });
const sitesOf = (length) =>
  Array.from({ length }, (_, n) => ({ hosts: [`s${n}.test`, `*.s${n}.test`] }));
const view = ({ proxy }, host, path = '/') => request(proxy, path, { headers: { host } });
const status = (t, { url }, args = [], env = {}) =>
  launch(t, ['status', '--admin-port', new URL(url).port, ...args], { env }).ended;
const sitesIn = (text) => text.match(/^(s\d+\.test|All other hosts)/gm);

t.test("a busy site leaves a quiet site's state as it was", async (t) => {
  const stack = await startWatched(t, origin, { sites: sitesOf(2) });
  await repeat(5, () => view(stack, 's1.test'));
  const quiet = async () => (await textOf(stack.admin)).split(/^s1\.test/m)[1];
  const before = await quiet();
  t.match(before, 'Turn on the page cache');
  await repeat(100, () => view(stack, 's0.test', '/quick'));
  t.equal(await quiet(), before);
});

t.test('the page says what the text says, and folds the rest', async (t) => {
  const stack = await startWatched(t, origin, { sites: sitesOf(1) });
  await repeat(5, () => view(stack, 's0.test'));
  const text = flat(await textOf(stack.admin));
  for (const query of ['', '?site=s0.test']) {
    const html = (await request(stack.admin, `/${query}`)).text;
    const [article] = /<article>.*?<\/article>/s.exec(html);
    const said = [...article.matchAll(/<(?:p|pre|summary)\b[^>]*>(.*?)</g)].map(([, words]) =>
      words.replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code)),
    );
    t.ok(said.includes('pageCache.enabled: true'));
    t.strictSame(
      said.filter((words) => !text.includes(words)),
      [],
    );
    t.notMatch(html, /<section[^>]*>(?!<details>)|<script/);
  }
});

t.test('many sites come in parts, and the command prints them all', async (t) => {
  const { admin } = await startWatched(t, origin, { sites: sitesOf(60) });
  const [first, last] = [await request(admin, '/'), await request(admin, '/?part=3')];
  t.equal(first.text.match(/<article>/g).length, 25);
  t.notMatch(first.text, 's25.test');
  t.match(first.text, 'href="?part=2"');
  t.match(last.text, /s59\.test[^]*All other hosts/);
  for (const part of ['0', '4', 'a', '1.5', '1&part=2'])
    t.equal((await request(admin, `/?part=${part}`)).status, 404, part);

  const { stdout, status: code } = await status(t, admin);
  t.equal(code, 0);
  t.strictSame(sitesIn(stdout), [...sitesOf(60).map(({ hosts }) => hosts[0]), 'All other hosts']);
  t.equal(stdout.match(/Hoistway is ready/g).length, 1);
});

t.test('the command shows one site by any of its hosts', async (t) => {
  const { admin } = await startWatched(t, origin, { sites: sitesOf(3) });
  for (const host of ['s1.test', 'WWW.s1.test', 'https://s1.test/shop/'])
    t.strictSame(sitesIn((await status(t, admin, ['--site', host])).stdout), ['s1.test'], host);
  t.match(await status(t, admin, ['--site', 'gone.test']), {
    status: 1,
    stderr: 'No entry of sites lists this host.',
  });
});

t.test('the command needs the token where the page does', async (t) => {
  const token = 'sixteen-characters';
  const { admin } = await startWatched(t, origin, { admin: { token, requireToken: true } });
  t.match(await status(t, admin), { status: 1, stdout: /^$/, stderr: 'it needs admin.token' });
  t.match(await status(t, admin, [], { HOISTWAY_ADMIN_TOKEN: `${token}!` }), {
    status: 1,
    stderr: 'is not the one that the server runs with',
  });
  t.match(await status(t, admin, [], { HOISTWAY_ADMIN_TOKEN: token }), {
    status: 0,
    stdout: 'Your site',
  });
});

t.test('the command says when no Hoistway answers, and prints no control character', async (t) => {
  t.match(await status(t, origin), { status: 1, stdout: /^$/, stderr: "not Hoistway's admin" });
  const posing = await startOrigin(t, answer('Hoistway is \x1b[2J\n'));
  t.equal((await status(t, posing)).stdout, 'Hoistway is \ufffd[2J\n');
  const silent = await startOrigin(t, (asked) => asked.socket.destroy());
  t.match(await status(t, silent), { status: 1, stderr: 'Is Hoistway running?' });
});
