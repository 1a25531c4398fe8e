import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Fastify from 'fastify';
import hoistway, { rewriteHtml } from 'hoistway';
import t from 'tap';
import { FREE_PORTS, launch } from '../../cli/command.js';
import { startNamed, startWithFile } from '../../proxy/sites/stack.js';
import { startApplication } from '../../support/application.js';
import { answer, startOrigin } from '../../support/servers.js';

const main = await startNamed(t, 'main');
const slip = (name) => `origin: ${main.url}\nbypass:\n  cookies: [${name}=b]\n`;
const warning = (name) => `line 3: bypass.cookies has "${name}=…". Only names are compared`;

t.test('the header, the cookie and the host that were meant pick the page', async (t) => {
  const shop = await startOrigin(t, (req, res) =>
    answer(`<!doctype html><p>${req.headers['cf-ipcountry']} ${req.headers.cookie}`)(req, res),
  );
  const pageCache = {
    enabled: true,
    checkShare: 0,
    variantHeaders: ['HTTP_CF_IPCOUNTRY'],
    variantCookies: ['money=EUR'],
  };
  const sites = [{ hosts: ['.a.test'], origin: shop.url, pageCache }];
  const { get } = await startWithFile(t, { origin: main.url, sites });
  for (const [host, country, cookie] of [
    ['a.test', 'DE', 'money=EUR'],
    ['a.test', 'FR', 'money=EUR'],
    ['a.test', 'FR', 'money=USD'],
    ['www.a.test', 'FR', 'money=USD'],
  ]) {
    const view = () => get(host, '/', { headers: { 'cf-ipcountry': country, cookie } });
    await view();
    t.match(await view(), { text: `${country} ${cookie}`, headers: { 'cache-status': /hit/ } });
  }
});

t.test('the server logs a warning once at the start, and at each reload', async (t) => {
  const file = join(t.testdir({ 'a.yaml': slip('first') }), 'a.yaml');
  const { child, line, ended } = launch(t, ['--config', file, ...FREE_PORTS]);
  await line('listening');
  // A long file is read in a thread.
  for (const text of [slip('short'), slip('long') + '#\n'.repeat(50_000)]) {
    writeFileSync(file, text);
    child.kill('SIGHUP');
    await line('reloaded');
  }
  child.kill('SIGTERM');
  const { stdout, stderr } = await ended;
  const warned = stdout.match(/.*"level":"warn".*/g).map((text) => JSON.parse(text).msg);
  t.equal(warned.length, 3);
  t.match(warned, ['first', 'short', 'long'].map(warning));
  t.equal(stderr, '');
});

t.test('the other commands warn once on standard error', async (t) => {
  const file = join(t.testdir({ 'a.yaml': slip('a') }), 'a.yaml');
  for (const command of [['config'], ['explain', main.url]]) {
    const { status, stderr } = await launch(t, [...command, '--config', file]).ended;
    t.strictSame([status, stderr.split(warning('a')).length - 1], [0, 1], command[0]);
  }
});

t.test("the plugin warns in the application's log", async (t) => {
  const { logs } = await startApplication(t, main, { bypass: { cookies: ['a=b'] } });
  t.match(logs, [{ msg: "Hoistway's options: bypass.cookies has" }]);
});

t.test("a program with no log gets Node's warning", async (t) => {
  const app = Fastify();
  t.teardown(() => app.close());
  let warned = once(process, 'warning');
  await app.register(hoistway, { origin: main.url, bypass: { cookies: ['a=b'] } });
  t.match(await warned, [{ name: 'HoistwayWarning', message: 'bypass.cookies has' }]);

  warned = once(process, 'warning');
  await rewriteHtml('<p>', { url: main.url, loadSheet: () => '', exclude: ['^slider'] });
  t.match(await warned, [{ name: 'HoistwayWarning', message: 'no regular expression' }]);
});
