import Fastify, { type FastifyInstance, type FastifyReply } from 'fastify';
import type { BaseLogger } from 'pino';
import { Registry } from 'prom-client';
import { policy } from '../display/style.js';
import { defaultSite } from '../settings/sites.js';
import { denialOf } from './access.js';
import type { SiteActivity } from './activity.js';
import { createMetrics } from './metrics.js';
import { PurgeButton, purgeFor } from './purge-button.js';
import { type Asked, readPurge } from './purge.js';
import { statusPage } from './status-page.js';
import type { Watched } from './watched.js';

type PageQuery = { site?: string };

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
  const readMetrics = createMetrics(watched);
  const button = new PurgeButton();
  const admin = Fastify({ forceCloseConnections: true, requestTimeout: 10_000 });

  // On the whole server, so that a new route is closed unless it is listed as a probe.
  admin.addHook('onRequest', (request, reply, done) => {
    reply.headers(HEADERS);
    if (PROBES.has(request.routeOptions.url ?? '')) return done();
    const denial = denialOf(request.raw, settings.admin, button.isPressed(request.raw));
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

  const siteIn = ({ site = defaultSite }: PageQuery): SiteActivity | undefined =>
    activity.sites.get(site);
  admin.get<{ Querystring: PageQuery }>('/', ({ query }, reply) => {
    const shown = siteIn(query);
    if (!shown) return refuse(reply, 404, 'There is no such site in the settings.');
    return reply
      .type('text/html; charset=utf-8')
      .send(statusPage(watched, shown, button, 'purged' in query));
  });
  admin.post<{ Querystring: PageQuery }>('/', async ({ raw, query }, reply) => {
    const site = siteIn(query)?.site;
    if (!site || !button.isPressed(raw))
      return refuse(reply, 403, 'Reload the status page, and press its button again.');
    await purge(purgeFor(site));
    return reply.redirect(`?site=${encodeURIComponent(site.name)}&purged`, 303);
  });
  admin.get('/metrics', async (_request, reply) =>
    reply.type(Registry.PROMETHEUS_CONTENT_TYPE).send(await readMetrics()),
  );

  async function purge(asked: Asked): Promise<object> {
    let purged = 0;
    for (const prefix of asked.files) purged += activity.cache?.purge(prefix) ?? 0;
    activity.purges++;
    const parts = await Promise.all(activity.running.flatMap((one) => one.purge?.(asked) ?? []));
    const result = parts.reduce((all, part) => ({ ...all, ...part.result }), { purged });
    const scope = parts.reduce((all, part) => ({ ...all, ...part.scope }), {});
    log.info({ prefix: asked.files[0], ...scope, ...result }, 'purged');
    return result;
  }
  admin.post('/purge', async (request, reply) => {
    const asked = readPurge(request.raw, activity.features);
    return 'fault' in asked ? refuse(reply, 400, asked.fault) : reply.send(await purge(asked));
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
