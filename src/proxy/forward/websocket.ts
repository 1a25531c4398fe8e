/**
 * WebSockets, relayed as bytes. The origin sees the visitor's own handshake and answers it, so
 * cookies, subprotocols, extensions and refusals need no handling here.
 */
import { ServerResponse, type IncomingMessage, type Server } from 'node:http';
import type { Socket } from 'node:net';
import { Readable } from 'node:stream';
import { TLSSocket } from 'node:tls';
import type { FastifyInstance } from 'fastify';
import { endToEnd, type Headers } from '../../http/headers.js';
import { type Answer, skipped } from '../answer.js';
import type { Visit } from '../visit.js';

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
    // Node tells a response of its socket's room only where it has made that response itself.
    socket.on('drain', () => response.emit('drain'));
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

/** Answers with the origin's socket where it accepts the handshake, and otherwise with its refusal. */
export function tunnel({ exchange, services, target, headers }: Visit): Promise<Answer> {
  const relayed = { outcome: skipped('status'), isBare: true };
  return new Promise((resolve, reject) => {
    let refusal: Readable | undefined;
    services.origin.dispatch(
      { method: 'GET', path: target, headers, upgrade: 'websocket' },
      {
        onRequestStart(controller) {
          const abort = (): void => controller.abort(new Error('The visitor left'));
          if (exchange.aborted) abort();
          else exchange.once('abort', abort);
        },
        onRequestUpgrade(_controller, status, given, socket) {
          resolve({ ...relayed, status, headers: given, body: socket });
        },
        onResponseStart(controller, status, given) {
          if (status < 200) return;
          refusal = new Readable({ read: () => controller.resume() }).on('error', reject);
          resolve({ ...relayed, status, headers: endToEnd(given), body: refusal });
        },
        onResponseData: (controller, chunk) => void (refusal!.push(chunk) || controller.pause()),
        onResponseEnd: () => void refusal!.push(null),
        onResponseError: (_controller, error) => (refusal ? refusal.destroy(error) : reject(error)),
      },
    );
  });
}

export function messageHead(start: string, headers: Headers): Buffer {
  const lines = Object.entries(headers).flatMap(([name, values = []]) =>
    [values].flat().map((value) => `${name}: ${value}`),
  );
  return Buffer.from([start, ...lines, '', ''].join('\r\n'), 'latin1');
}
