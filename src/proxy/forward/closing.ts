import type { Socket } from 'node:net';
import type { FastifyInstance } from 'fastify';

const sweepMs = 50;

/**
 * Node closes only the connections that are between two requests when closing starts. One that is
 * in use then, or that a browser has opened to spare, would hold `close()` up until it timed out.
 */
export function closeIdleSockets(app: FastifyInstance): void {
  const sockets = new Set<Socket>();
  app.server.on('connection', (socket: Socket) => {
    sockets.add(socket.once('close', () => sockets.delete(socket)));
  });
  app.addHook('preClose', (done) => {
    const sweep = setInterval(() => {
      app.server.closeIdleConnections();
      for (const socket of sockets) if (socket.bytesRead === 0) socket.destroy();
    }, sweepMs).unref();
    app.server.once('close', () => clearInterval(sweep));
    done();
  });
}
