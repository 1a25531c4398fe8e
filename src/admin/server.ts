import Fastify, { type FastifyInstance } from 'fastify';

/** The operator's endpoints, on a port of their own so that every public path stays the site's. */
export function createAdmin(): FastifyInstance {
  const admin = Fastify({ forceCloseConnections: true });

  // Says nothing of the origin: restarting Hoistway would not mend a site that is down.
  admin.get('/healthz', (_request, reply) =>
    reply.header('cache-control', 'no-store').send({ status: 'ok' }),
  );
  return admin;
}
