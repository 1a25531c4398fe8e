// The files of `hoistway setup`, under real servers and in front of a real WordPress.
import { spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import t from 'tap';
import * as programs from '../fronts/support/programs.js';
import { requireProgram } from '../wordpress/programs.js';
import { BANNED, startPlainWordPress, startServer, VISITOR } from './support/server.js';
import { apache, caddy, nginx } from './support/servers.js';

const CLIENTS = 8;
const REQUESTS_A_PHASE = 200;

// Each server and each folder is cleared away by a handler of its own.
process.setMaxListeners(20);

const site = await startPlainWordPress(t);
const [orders, hold] = ['orders', 'hold'].map((name) => join(dirname(site.root), name));
const takenOrders = () => readFileSync(orders, 'utf8').split('\n').filter(Boolean);
mkdirSync(join(site.root, '.well-known/acme-challenge'), { recursive: true });
writeFileSync(join(site.root, '.well-known/acme-challenge/token'), 'proof');

async function until(condition) {
  while (!(await condition())) await sleep(10);
}

/** Views and orders before, during and after `disturb`. Gives each one, with the phase in which it began. */
async function underLoad(ask, disturb) {
  writeFileSync(orders, '');
  const results = [];
  let [phase, count] = ['before', 0];
  async function client() {
    while (phase !== 'over') {
      const [began, id] = [phase, ++count];
      const order = id % 2 === 0 ? String(id) : undefined;
      const answer = await (
        order
          ? ask(`/probe.php?order=${id}`, { method: 'POST', body: 'x'.repeat(2000) })
          : ask(id % 20 === 1 ? '/' : '/wp-includes/css/buttons.css')
      ).catch((error) => ({ status: error.code }));
      const isGood = answer.status === 200 && (!order || answer.text.includes('"bodyBytes":2000'));
      results.push({ began, order, isGood, status: answer.status });
    }
  }
  const clients = Array.from({ length: CLIENTS }, client);
  const enough = () => results.filter(({ began }) => began === phase).length >= REQUESTS_A_PHASE;
  await until(enough);
  await disturb();
  phase = 'after';
  await until(enough);
  phase = 'over';
  await Promise.all(clients);
  return results;
}

async function retitle({ ask }, title) {
  const { user: log, password: pwd } = site.admin;
  const login = await ask('/wp-login.php', {
    method: 'POST',
    headers: { 'content-type': 'application/x-www-form-urlencoded' },
    body: String(new URLSearchParams({ log, pwd })),
  });
  const cookie = login.headers['set-cookie'].map((line) => line.split(';')[0]).join('; ');
  const nonce = await ask('/wp-admin/admin-ajax.php?action=rest-nonce', { headers: { cookie } });
  return ask('/?rest_route=/wp/v2/settings', {
    method: 'POST',
    headers: { cookie, 'x-wp-nonce': nonce.text, 'content-type': 'application/json' },
    body: JSON.stringify({ title }),
  });
}

for (const [name, front, start] of [
  ['an old nginx', 'nginx', (server) => nginx(programs.oldNginx(), server)],
  ['a new nginx', 'nginx', (server) => nginx(programs.newNginx(), server)],
  ['Apache', 'apache', (server) => apache(requireProgram('apache2'), server)],
  ['Caddy', 'caddy', (server) => caddy(programs.caddy(), server)],
]) {
  await t.test(`under ${name}`, { timeout: 300_000 }, async (t) => {
    const server = await startServer(t, site, front, start);
    const { ask, url, ports } = server;
    const isHit = async () => /hit/.test((await ask('/')).headers['cache-status']);
    let signal = await server.startHoistway();

    async function siteWorks(t) {
      const target = '/pr%6Fbe.php?x=%2F&y=a+b';
      const headers = { 'x-forwarded-for': '203.0.113.7', 'x-forwarded-proto': 'http' };
      const body = 'x'.repeat(3_000_000);
      const probe = await ask(target, { method: 'POST', headers, body });
      t.strictSame(JSON.parse(probe.text), {
        address: VISITOR,
        https: 'on',
        port: ports.shop,
        host: `shop.test:${ports.shop}`,
        target,
        bodyBytes: body.length,
      });
      t.equal(probe.headers['x-owner'], 'once', "the owner's own header is not doubled");

      for (const method of ['GET', 'POST'])
        t.equal((await ask('/', { from: BANNED, method })).status, 403, "the owner's rule holds");

      const login = await ask('/wp-login.php');
      t.equal(login.status, 200);
      t.match(login.text, `action="${url}/wp-login.php"`);
      const folder = await ask('/wp-admin');
      t.equal(new URL(folder.headers.location, url).href, `${url}/wp-admin/`);
      const other = JSON.parse((await ask('https://blog.test/probe.php')).text);
      t.match(other, { address: VISITOR, https: 'on', port: 443, host: 'blog.test' });
    }

    await t.test('pages are rewritten', async (t) => {
      for (const address of [url, 'https://blog.test']) {
        const { headers, text } = await ask(`${address}/`);
        t.match(headers['x-hoistway'], /^rewritten/);
        t.match(text, `href="${address}/`);
      }
    });

    await t.test("PHP sees the visitor's address and HTTPS, whatever is claimed", siteWorks);

    await t.test('plain HTTP leads to HTTPS', async (t) => {
      const { headers } = await ask('http://blog.test/a%20b/?c=d');
      // Caddy names the port that stands for 443 here.
      t.equal(headers.location.replace(`:${ports.https}`, ''), 'https://blog.test/a%20b/?c=d');
      if (front === 'caddy') return;
      const challenge = await ask('http://blog.test/.well-known/acme-challenge/token');
      t.equal(challenge.text, 'proof', 'but for the files that renew the certificate');
    });

    await t.test('a restart under load loses no request', async (t) => {
      const results = await underLoad(ask, async () => {
        await signal('SIGTERM');
        signal = await server.startHoistway();
      });
      t.strictSame(
        results.filter(({ isGood }) => !isGood),
        [],
      );
      t.strictSame(takenOrders().sort(), results.flatMap(({ order }) => order ?? []).sort());
    });

    await t.test('a kill under load loses at most the requests in flight', async (t) => {
      await until(isHit);
      const lost = (await underLoad(ask, () => signal('SIGKILL'))).filter(({ isGood }) => !isGood);
      t.ok(lost.length <= CLIENTS, `${lost.length} were lost`);
      t.strictSame(
        lost.filter(({ began }) => began === 'after'),
        [],
      );
      t.equal(new Set(takenOrders()).size, takenOrders().length, 'no order is taken twice');
    });

    await t.test('while Hoistway is down, the origin serves the site', async (t) => {
      const { status, headers } = await ask('/');
      t.strictSame([status, headers['x-hoistway']], [200, undefined]);
      await siteWorks(t);

      const narrower = '/_hoistway/v1/w640-0123456789abcdef';
      const image = await ask(`${narrower}/uploads/caf%C3%A9%20x.jpg`);
      t.equal(image.status, 307, 'a narrower image becomes the original');
      const original = decodeURI(new URL(image.headers.location, url).href);
      t.equal(original, `${url}/uploads/café x.jpg`);
      for (const path of ['//other.test/a.jpg', '/%5Cother.test/a.jpg']) {
        const { location = '/' } = (await ask(narrower + path)).headers;
        t.equal(new URL(location, url).origin, url, 'and never leads to another site');
      }
      t.equal((await ask('/_hoistway/v1/font/a.woff2')).status, 503, 'no cache keeps a 404');
    });

    await t.test('an edit that is made meanwhile shows afterwards', async (t) => {
      t.equal((await retitle(server, `Edited under ${name}`)).status, 200);
      signal = await server.startHoistway();
      await until(isHit);
      t.match((await ask('/')).text, `<title>Edited under ${name}`);
    });

    await t.test('an order that Hoistway took with it is not sent again', async (t) => {
      for (const file of [orders, hold]) writeFileSync(file, '');
      // On a connection that has been used before, Apache hangs up instead of answering.
      const order = ask('/probe.php?order=held&hold', { method: 'POST', body: 'x' }).then(
        ({ status }) => status,
        ({ code }) => code,
      );
      await until(() => takenOrders().length > 0);
      await signal('SIGKILL');
      rmSync(hold);
      t.match(String(await order), front === 'apache' ? /^(502|UND_ERR_SOCKET)$/ : /^502$/);
      t.strictSame(takenOrders(), ['held']);
    });

    await t.test('systemd finds no fault in the unit', async (t) => {
      const args = ['verify', join(server.folder, 'hoistway.service')];
      const { status, stderr } = spawnSync(requireProgram('systemd-analyze'), args);
      t.equal(status, 0);
      t.notMatch(String(stderr), 'hoistway');
    });
  });
}
