import { once } from 'node:events';
import Fastify from 'fastify';
import hoistway, { HoistwayError } from 'hoistway';
import t from 'tap';
import { WebSocket, WebSocketServer } from 'ws';
import { startFiles } from '../check/sites.js';
import { until } from '../features/page-cache/site.js';
import { link, page } from '../rewrite/passes/rewriting.js';
import { startApplication } from '../support/application.js';
import { answer, request, startOrigin } from '../support/servers.js';

const files = {
  '/blog/': page([link('a.css') + link('b.css')]),
  '/blog/a.css': 'p{top:0}',
  '/blog/b.css': 'p{left:0}',
  '/form': (req, res) => req.pipe(res),
};

t.test("the application's routes, parsers and root keep working", async (t) => {
  const application = await startApplication(t, await startFiles(t, files), {}, (app) => {
    app.addContentTypeParser('text/csv', { parseAs: 'string' }, async (_, text) => text.split(','));
    app.get('/', async () => 'own root').post('/own', async ({ body }) => ({ body }));
  });
  const post = (path, type, body) =>
    request(application, path, { method: 'POST', headers: { 'content-type': type }, body });
  t.equal((await request(application, '/')).text, 'own root');
  t.equal((await post('/own', 'text/csv', 'a,b')).text, '{"body":["a","b"]}');
  t.equal((await post('/own', 'application/json', '[1]')).text, '{"body":[1]}');
  t.equal((await post('/form', 'application/json', '{ broken')).text, '{ broken');
  t.match((await request(application, '/blog/')).headers['x-hoistway'], /^rewritten/);
});

t.test('an application can be tested with inject()', async (t) => {
  const { app } = await startApplication(t, await startFiles(t, files));
  t.match((await app.inject('/blog/')).body, 'p{top:0}');
  t.equal((await app.inject({ method: 'POST', url: '/form', body: 'a=1' })).body, 'a=1');
});

t.test('under a prefix, paths go on whole and nothing is bundled', async (t) => {
  const options = { prefix: '/blog', inline: { enabled: false }, defer: { enabled: false } };
  const application = await startApplication(t, await startFiles(t, files), options);
  t.equal((await request(application, '/blog/')).text, files['/blog/']);
  t.match((await request(application, '/form')).text, 'Route GET:/form not found');
});

t.test('an application that takes WebSockets keeps them', async (t) => {
  const site = await startFiles(t, files);
  const { url } = await startApplication(t, site, {}, ({ server }) => {
    new WebSocketServer({ server }).on('connection', (socket) => socket.close(4000));
  });
  t.equal((await once(new WebSocket(url), 'close'))[0], 4000);
  t.strictSame(site.requests, []);
});

t.test('a wrong option stops the start, and is named', async (t) => {
  const origin = 'http://127.0.0.1:1';
  for (const [options, message, server] of [
    [{}, /origin is not set/],
    [
      { origin, hoist: { ordre: 'served' } },
      /hoist.ordre is not a setting. Did you mean hoist.order/,
    ],
    [{ origin, inline: false }, /inline is a section/],
    [{ origin, inline: { budget: -1 } }, /inline.budget is -1. It must be at least 0/],
    [{ origin, hooks: { transfrom() {} } }, /hooks.transfrom is not a setting/],
    [{ origin, hooks: { transform: 'a.js' } }, /transform is not a function/],
    [{ origin }, /HTTP\/1.1/, { http2: true }],
  ]) {
    const error = await Fastify(server)
      .register(hoistway, options)
      .ready()
      .catch((caught) => caught);
    t.type(error, HoistwayError);
    t.match(error.message, message);
  }
});

t.test('a request that the application has answered holds up no other', async (t) => {
  let abandoned;
  const routes = { '/': (_req, res) => (abandoned = res) };
  const origin = await startOrigin(t, routes);
  let reply;
  const application = await startApplication(t, origin, { pageCache: { enabled: true } }, (app) =>
    app.addHook('onRequest', async (_request, given) => void (reply = given)),
  );
  const first = request(application, '/');
  await until(() => abandoned);
  // Fastify does this too, at its handlerTimeout.
  reply.code(503).send();
  t.equal((await first).status, 503);
  routes['/'] = answer(page(['']));
  abandoned.destroy();
  t.match((await request(application, '/')).headers['cache-status'], 'fwd=miss; stored');
});
