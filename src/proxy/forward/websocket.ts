/**
 * WebSockets, relayed as bytes. The origin sees the visitor's own handshake and answers it, so
 * cookies, subprotocols, extensions and refusals need no handling here.
 */
import { ServerResponse, type IncomingMessage, type Server } from 'node:http';
import type { Socket } from 'node:net';
import { pipeline } from 'node:stream';
import { TLSSocket } from 'node:tls';
import type { FastifyInstance } from 'fastify';
import type { Dispatcher } from 'undici';
import type { Exchange } from '../exchange.js';
import { sendFailure } from './failure.js';
import { endToEnd, type Headers } from '../../http/headers.js';

/** Sends handshakes through the app's router, and returns the test that knows them there. */
export function acceptWebSockets(app: FastifyInstance): (request: IncomingMessage) => boolean {
  const open = new Set<IncomingMessage>();

  app.server.on('upgrade', (request: IncomingMessage, socket: Socket, head: Buffer) => {
    // An application that takes upgrades itself keeps them all: two cannot answer on one socket.
    if (app.server.listenerCount('upgrade') > 1) return;
    if (head.length > 0) socket.unshift(head);
    if (request.method !== 'GET' || request.headers.upgrade?.toLowerCase() !== 'websocket') {
      return declineUpgrade(app.server, request, socket);
    }
    // Node has taken its own listeners off the socket.
    socket.on('error', () => socket.destroy());
    socket.once('end', () => socket.destroySoon());
    const response = new ServerResponse(request);
    try {
      response.assignSocket(socket);
    } catch {
      // The handshake was pipelined behind a response that is still being written.
      socket.destroy();
      return;
    }
    open.add(request);
    socket.once('close', () => open.delete(request));
    response.shouldKeepAlive = false;
    response.once('finish', () => socket.destroySoon());
    app.routing(request, response);
  });

  app.addHook('preClose', (done) => {
    for (const request of open) request.socket.destroy();
    done();
  });
  return (request) => open.has(request);
}

/**
 * Node stops parsing at any upgrade, such as the h2c that Java's client offers, and leaves the body
 * unread. Giving it the request again without the offer makes it an ordinary one.
 */
function declineUpgrade(server: Server, request: IncomingMessage, socket: Socket): void {
  const start = `${request.method} ${request.url} HTTP/${request.httpVersion}`;
  socket.unshift(messageHead(start, { ...request.headers, upgrade: undefined }));
  server.emit(socket instanceof TLSSocket ? 'secureConnection' : 'connection', socket);
}

export function tunnel(exchange: Exchange, origin: Dispatcher): void {
  const response = exchange.reply.hijack().raw;
  const visitor = exchange.request.raw.socket;
  origin.dispatch(
    { method: 'GET', path: exchange.target, headers: exchange.headers, upgrade: 'websocket' },
    {
      onRequestStart(controller) {
        const abort = (): void => controller.abort(new Error('The visitor left'));
        if (exchange.aborted) abort();
        else exchange.once('abort', abort);
      },
      onRequestUpgrade(_controller, status, headers, socket) {
        response.statusCode = status;
        headers['x-hoistway'] = exchange.skip('status');
        visitor.write(messageHead('HTTP/1.1 101 Switching Protocols', headers));
        // A socket at both ends of a pipeline gets more listeners than Node allows without a warning.
        visitor.setMaxListeners(20);
        pipeline(visitor, socket, visitor, () => {
          socket.destroy();
          visitor.destroySoon();
        });
      },
      onResponseStart(controller, status, headers) {
        if (status < 200) return;
        response.writeHead(status, { ...endToEnd(headers), 'x-hoistway': exchange.skip('status') });
        visitor.on('drain', () => controller.resume());
      },
      onResponseData(controller, chunk) {
        response.write(chunk);
        if (visitor.writableNeedDrain) controller.pause();
      },
      onResponseEnd: () => void response.end(),
      onResponseError: (_controller, error) => sendFailure(exchange, error),
    },
  );
}

function messageHead(start: string, headers: Headers): Buffer {
  const lines = Object.entries(headers).flatMap(([name, values = []]) =>
    [values].flat().map((value) => `${name}: ${value}`),
  );
  return Buffer.from([start, ...lines, '', ''].join('\r\n'), 'latin1');
}
