import Fastify, { type FastifyInstance, type FastifyReply } from 'fastify';
import type { BaseLogger } from 'pino';
import { denialOf } from './access.js';
import { createRegistry } from './metrics.js';
import { readPurge } from './purge.js';
import { statusPage } from './status-page.js';
import { policy } from '../display/style.js';
import type { Watched } from './watched.js';

const PROBES = new Set(['/healthz', '/readyz']);
const HEADERS = {
  'cache-control': 'no-store',
  'content-security-policy': policy,
  'cross-origin-resource-policy': 'same-origin',
  'referrer-policy': 'no-referrer',
  'x-content-type-options': 'nosniff',
};

/** The operator's endpoints, on a port of their own so that every public path stays the site's. */
export function createAdmin(watched: Watched & { log: Pick<BaseLogger, 'info'> }): FastifyInstance {
  const { settings, activity, isReady, log } = watched;
  const registry = createRegistry(watched);
  const admin = Fastify({ forceCloseConnections: true, requestTimeout: 10_000 });

  // On the whole server, so that a new route is closed unless it is listed as a probe.
  admin.addHook('onRequest', (request, reply, done) => {
    reply.headers(HEADERS);
    if (PROBES.has(request.routeOptions.url ?? '')) return done();
    const denial = denialOf(request.raw, settings.admin);
    if (!denial) return done();
    if (denial.status === 401) {
      reply.header('www-authenticate', [
        'Basic realm="Hoistway", charset="UTF-8"',
        'Bearer realm="Hoistway"',
      ]);
    }
    refuse(reply, denial.status, denial.message);
  });
  // No route reads a body, and clients give even an empty one a type.
  admin.removeAllContentTypeParsers();
  admin.addContentTypeParser('*', (_request, _payload, done) => done(null));

  // Neither says anything of the origin. A restart would not mend a site that is down, and with
  // every replica unready, visitors would lose the site's own error page too.
  admin.get('/healthz', () => ({ status: 'ok' }));
  admin.get('/readyz', (_request, reply) =>
    isReady() ? reply.send({ status: 'ok' }) : reply.code(503).send({ status: 'stopping' }),
  );

  admin.get('/', (_request, reply) =>
    reply.type('text/html; charset=utf-8').send(statusPage(watched)),
  );
  admin.get('/metrics', async (_request, reply) =>
    reply.type(registry.contentType).send(await registry.metrics()),
  );

  admin.post('/purge', async (request, reply) => {
    const { cache, pages } = activity;
    const asked = readPurge(request.raw, pages !== undefined);
    if ('fault' in asked) return refuse(reply, 400, asked.fault);
    const purged = asked.files.reduce((sum, prefix) => sum + (cache?.purge(prefix) ?? 0), 0);
    activity.totals.purges++;
    const done = await pages?.purge({ ...asked.pages, isManual: true }, 'manual');
    const result = { purged, pages: done?.pages, pending: done?.isComplete === false || undefined };
    log.info({ prefix: asked.files[0], ...(pages && asked.pages), ...result }, 'purged');
    return reply.send(result);
  });
  admin.get('/purge', (_request, reply) => refuse(reply.header('allow', 'POST'), 405, 'Use POST.'));

  admin.setNotFoundHandler((_request, reply) =>
    refuse(reply, 404, 'There are GET /, /healthz, /readyz and /metrics, and POST /purge.'),
  );
  return admin;
}

function refuse(reply: FastifyReply, status: number, error: string): FastifyReply {
  return reply.code(status).send({ error });
}
