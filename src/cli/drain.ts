/**
 * Closing a keep-alive connection races with the client's next request, which is then lost:
 * https://www.rfc-editor.org/rfc/rfc9112#section-9.5. So a connection in use is ended by a response
 * that says `Connection: close`, and only one that stays silent is closed unannounced.
 */
import type { IncomingMessage, Server, ServerResponse } from 'node:http';
import { Server as TcpServer, type Socket } from 'node:net';

const LINGER_MS = 1000;

/** Ends a server's connections without losing a request. Make it before the server listens. */
export class Drain {
  private readonly sockets = new Set<Socket>();

  constructor(private readonly server: Server) {
    server.on('connection', (socket: Socket) => {
      this.sockets.add(socket);
      socket.once('close', () => this.sockets.delete(socket));
    });
  }

  /** From now on, each request is the last of its connection. */
  begin(): void {
    this.server.prependListener('request', (request: IncomingMessage, response: ServerResponse) => {
      response.shouldKeepAlive = false;
      request.socket.setTimeout(0);
    });
  }

  /** Stops listening, and resolves once every connection has ended. */
  finish(): Promise<void> {
    this.server.keepAliveTimeout = LINGER_MS;
    for (const socket of this.sockets) {
      // Only a connection between two requests has a timeout running.
      if (socket.timeout || socket.bytesRead === 0) socket.setTimeout(LINGER_MS);
    }
    // The HTTP server's own close() would drop idle connections at once.
    return new Promise((resolve) => TcpServer.prototype.close.call(this.server, () => resolve()));
  }
}
