import Fastify, { type FastifyInstance, type FastifyReply } from 'fastify';
import type { BaseLogger } from 'pino';
import { Registry } from 'prom-client';
import { defaultSite, hasHost } from '../settings/sites.js';
import { denialOf } from './access.js';
import type { Activity, SiteActivity } from './activity.js';
import { createMetrics } from './metrics.js';
import { PurgeButton, purgeFor } from './purge-button.js';
import { type Asked, readPurge } from './purge.js';
import { overviewOf } from './status/overview.js';
import { sitePage, sitesPage } from './status/page.js';
import { policy } from './status/style.js';
import { statusText } from './status/text.js';
import type { Watched } from './watched.js';

type PageQuery = { site?: string | string[]; part?: string | string[] };

const PROBES = new Set(['/healthz', '/readyz']);
const NO_SITE = `No entry of sites lists this host. The site named ${defaultSite} stands for all other hosts.`;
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

  admin.get<{ Querystring: PageQuery }>('/', ({ query, headers }, reply) => {
    const isOfAll = query.site === undefined && activity.sites.size > 1;
    const only = isOfAll ? undefined : siteFor(activity, String(query.site));
    if (!isOfAll && !only) return refuse(reply, 404, NO_SITE);
    const overview = overviewOf(watched, only, Number(query.part ?? 1));
    if (!overview) return refuse(reply, 404, 'The list of sites has no such part.');
    if (overview.part < overview.parts)
      reply.header('link', `<?part=${overview.part + 1}>; rel=next`);
    if (headers.accept?.startsWith('text/plain'))
      return reply.type('text/plain; charset=utf-8').send(statusText(overview));
    const page = only
      ? sitePage(overview, activity, button, 'purged' in query)
      : sitesPage(overview, activity);
    return reply.type('text/html; charset=utf-8').send(page);
  });
  admin.post<{ Querystring: PageQuery }>('/', async ({ raw, query }, reply) => {
    const site = activity.sites.get(String(query.site))?.site;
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

/** By any of its hosts, or by a URL on one. Where `sites` lists none, the top level has them all. */
function siteFor({ sites }: Activity, given: string): SiteActivity | undefined {
  if (sites.size === 1) return sites.get(defaultSite);
  const name = given.trim();
  const host = URL.parse(name.includes('//') ? name : `http://${name}`)?.host ?? name;
  return sites.get(name) ?? [...sites.values()].find(({ site }) => hasHost(site.hosts, host));
}

function refuse(reply: FastifyReply, status: number, error: string): FastifyReply {
  return reply.code(status).send({ error });
}
