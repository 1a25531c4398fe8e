import { once } from 'node:events';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import Fastify from 'fastify';
import hoistway from 'hoistway';
import t from 'tap';
import { selfSigned } from '../../../dist/check/site/certificate.js';
import { answer, open, request, startOrigin, startProxy } from '../../support/servers.js';

const echo = (req, res) => buffer(req).then((body) => res.end(body));
const binary = Buffer.from([0xff, 0, 0xe9, 0x7b]);

t.test('URLs reach the origin as sent', async (t) => {
  const origin = await startOrigin(t, echo);
  const proxy = await startProxy(t, origin);
  for (const url of [
    '//a',
    '/wait../x',
    '/caf%E9',
    '/100%',
    '/a/./b/../c',
    '/?a=%zz&a=+?',
    '/a?',
  ]) {
    t.equal((await request(proxy, url)).status, 200);
    t.equal(origin.requests.at(-1).url, url);
  }
});

t.test('a host in the URL becomes the Host, and picks no server', async (t) => {
  const origin = await startOrigin(t, echo);
  const other = await startOrigin(t, echo);
  await request(await startProxy(t, origin), `${other.url}/a?b`);
  t.match(origin.requests, [{ url: '/a?b', headers: { host: new URL(other.url).host } }]);
  t.same(other.requests, []);
});

t.test('any method carries any body, with its length', async (t) => {
  const origin = await startOrigin(t, echo);
  const proxy = await startProxy(t, origin);
  for (const method of ['POST', 'GET', 'DELETE', 'PROPFIND', 'PURGE']) {
    for (const type of ['text/plain', 'application/json', 'not a type']) {
      const headers = { 'content-type': type, 'content-length': '4' };
      t.same((await request(proxy, '/', { method, headers, body: binary })).bytes, binary);
      t.match(origin.requests.at(-1), { method, headers });
    }
  }
});

t.test('an upload streams before it has ended', async (t) => {
  const origin = await startOrigin(t, echo);
  const proxy = await startProxy(t, origin);
  const upload = open(proxy, '/', { method: 'POST', headers: { 'content-length': 4 } });
  upload.write('ab');
  const [arrived] = await once(origin.server, 'request');
  t.equal(arrived.headers['content-length'], '4');
  const [res] = await once(upload.end('cd'), 'response');
  t.equal(String(await buffer(res)), 'abcd');
});

t.test('hop-by-hop headers stop here, in both directions', async (t) => {
  const origin = await startOrigin(t, (req, res) => {
    res.setHeader('connection', 'x-back').setHeader('x-back', '1').setHeader('upgrade', 'h2');
    echo(req, res);
  });
  const proxy = await startProxy(t, origin);
  for (const headers of [
    { expect: '100-continue' },
    { 'keep-alive': 'timeout=5', upgrade: 'h2c' },
    { connection: 'upgrade, x-hop', upgrade: 'h2c', 'x-hop': '1' },
  ]) {
    const res = await request(proxy, '/', { method: 'POST', headers, body: 'sent' });
    t.equal(res.text, 'sent');
    t.notOk(res.headers['x-back'] ?? res.headers.upgrade);
    const seen = origin.requests.at(-1).headers;
    t.notOk(seen.expect ?? seen['keep-alive'] ?? seen.upgrade ?? seen['x-hop']);
  }
});

t.test('forwarding headers are believed from trusted peers only', async (t) => {
  const origin = await startOrigin(t, echo);
  const headers = {
    host: 'site.test:8443',
    forwarded: 'proto=https',
    'x-forwarded-for': '203.0.113.7',
    'x-forwarded-proto': 'https',
    'x-forwarded-host': 'public.test',
    'x-forwarded-port': '443',
  };
  await request(await startProxy(t, origin), '/', { headers });
  t.has(origin.requests[0].headers, { ...headers, 'x-forwarded-for': '203.0.113.7, 127.0.0.1' });
  await request(await startProxy(t, origin, { trustedProxies: [] }), '/', { headers });
  t.same(origin.requests[1].headers, {
    host: 'site.test:8443',
    connection: 'keep-alive',
    'x-forwarded-for': '127.0.0.1',
    'x-forwarded-proto': 'http',
    'x-forwarded-host': 'site.test:8443',
  });
});

t.test('redirects, cookies, downloads and errors come back as sent, once', async (t) => {
  const cookies = Array.from({ length: 20 }, (_, n) => `c${n}=${'x'.repeat(1500)}`);
  const disposition = Buffer.from('attachment; filename="café.bin"').toString('latin1');
  const origin = await startOrigin(t, {
    '/moved': answer('', { location: '/there', 'set-cookie': cookies }, 302),
    '/down': answer('Maintenance', { 'retry-after': '1' }, 503),
    '/file': (req, res) =>
      res.socket.end(
        `HTTP/1.1 200 OK\r\nConnection: close\r\nContent-Length: 1\r\nContent-Disposition: ${disposition}\r\n\r\nx`,
        'latin1',
      ),
  });
  const proxy = await startProxy(t, origin);
  const moved = await request(proxy, '/moved', { headers: { cookie: cookies.join('; ') } });
  t.has(moved, { status: 302, headers: { location: '/there', 'set-cookie': cookies } });
  t.has(await request(proxy, '/down'), { status: 503, text: 'Maintenance' });
  t.equal((await request(proxy, '/file')).headers['content-disposition'], disposition);
  t.equal(origin.requests.length, 3);
});

t.test('bodiless answers keep their headers', async (t) => {
  const headers = { 'content-type': 'text/html', 'content-encoding': 'gzip' };
  const origin = await startOrigin(t, (req, res) =>
    res.writeHead(Number(req.url.slice(1)), headers).end(),
  );
  const proxy = await startProxy(t, origin);
  for (const status of [204, 304]) {
    const res = await request(proxy, `/${status}`);
    t.has(res, { status, text: '', headers: { 'content-encoding': 'gzip' } });
  }
});

t.test('a 304 may state the length of what it stands for', async (t) => {
  const origin = await startOrigin(t, (req, res) =>
    res.writeHead(304, { 'content-length': 50 }).end(),
  );
  t.equal((await request(await startProxy(t, origin), '/a.png')).status, 304);
});

t.test('an event stream opens before its first event', async (t) => {
  let source;
  const origin = await startOrigin(t, (req, res) => {
    source = res.writeHead(200, { 'content-type': 'text/event-stream' });
    res.flushHeaders();
  });
  const [res] = await once(open(await startProxy(t, origin)).end(), 'response');
  source.write('data: 1\n\n');
  t.equal(String(await once(res, 'data')), 'data: 1\n\n');
  source.end();
});

t.test("an HTTPS origin is verified against its own name, not the visitor's Host", async (t) => {
  const [right, wrong] = [await selfSigned('127.0.0.1'), await selfSigned('site.test')];
  const originCa = join(t.testdir({ 'ca.pem': right.cert }), 'ca.pem');
  const status = async (tls, settings) => {
    const proxy = await startProxy(t, await startOrigin(t, echo, { tls }), settings);
    return (await request(proxy, '/', { headers: { host: 'site.test' } })).status;
  };
  t.equal(await status(right, { originCa }), 200);
  t.equal(await status(right, {}), 502);
  const wrongCa = join(t.testdir({ 'ca.pem': wrong.cert }), 'ca.pem');
  t.equal(await status(wrong, { originCa: wrongCa }), 502);
});

t.test('a request is one log line, without secrets', async (t) => {
  const proxy = await startProxy(t, await startOrigin(t, answer('', { 'set-cookie': 'a=secret' })));
  const headers = { cookie: 'a=secret', authorization: 'Basic secret' };
  await request(proxy, '/wp-login.php?key=secret', { headers });
  await proxy.app.close();
  t.match(proxy.logs, [{ path: '/wp-login.php', status: 200, hoistway: 'skipped; reason=admin' }]);
  t.equal(proxy.logs.length, 1);
  t.notMatch(JSON.stringify(proxy.logs), 'secret');
});

t.test("as a plugin it leaves an application's routes and parsers alone", async (t) => {
  const origin = await startOrigin(t, echo);
  const app = Fastify();
  t.teardown(() => app.close());
  await app.register(hoistway, { origin: origin.url });
  app.post('/own', async (req) => `got ${req.body.a}`);
  const server = { url: await app.listen({ host: '127.0.0.1', port: 0 }) };
  const json = {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: '{"a": 1}',
  };
  t.equal((await request(server, '/own', json)).text, 'got 1');
  t.equal((await request(server, '/other?x', json)).text, '{"a": 1}');
  t.match(origin.requests, [{ url: '/other?x' }]);
});
