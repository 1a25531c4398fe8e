/**
 * Where all of one visitor's connections land, so that a page keeps its address and its absolute
 * URLs. It ends TLS and speaks HTTP/2, as the server in front of Hoistway would.
 */
import { createHash, X509Certificate } from 'node:crypto';
import type { IncomingHttpHeaders, IncomingMessage, ServerResponse } from 'node:http';
import { createServer, request as httpRequest } from 'node:http';
import { createSecureServer } from 'node:http2';
import { createServer as createTcpServer } from 'node:net';
import { pipeline } from 'node:stream';
import type { TLSSocket } from 'node:tls';
import { reservedPath } from '../../assets/bundle-url.js';
import { isHoverPrefetch } from '../../features/prefetch/public.js';
import { isOurVisitor } from '../devices.js';
import { selfSigned } from '../site/certificate.js';
import type { Running } from '../site/loopback.js';
import { addressing, isNavigation, relayed, runOnLoopback } from '../site/loopback.js';
import type { Site } from '../site/site.js';
import { mayLeave } from './guard.js';
import type { Link } from './link.js';
import type { OtherHosts } from './other-hosts.js';
import { serveSocks } from './socks.js';
import { Turns } from './turns.js';

/** The answer to the next navigation. It never ends, so that nothing that waits for its end runs. */
export interface Unfinished {
  headers: IncomingHttpHeaders;
  body: Buffer;
}

export interface Route {
  site: Site;
  /** The server that answers for the site's pages. */
  target: string;
  unfinished?: Unfinished | undefined;
  link?: Link | undefined;
  /** Set before the first step. */
  isInUse?: boolean;
  /** The one page that may be loaded while the visit is in use, once. */
  nextPage?: URL | undefined;
}

/** An empty page, under any name. */
export const blankPath = `${reservedPath}blank`;

/** As nginx's `ssl_buffer_size 4k`. A browser can read nothing of a record before its end. */
const tlsRecordBytes = 4096;
const identity = await selfSigned('hoistway.invalid');

/** The hash by which Chromium is told to trust the gateway's certificate, for any name. */
export const fingerprint = createHash('sha256')
  .update(new X509Certificate(identity.cert).publicKey.export({ type: 'spki', format: 'der' }))
  .digest('base64');

export class Gateway {
  /** Between visits there is none, and nothing leaves. */
  route: Route | undefined;
  /** For the browser's proxy setting. */
  address = '';
  private servers: Running[] = [];
  private readonly turns = new Turns();

  /** Without `otherHosts`, those are blocked. */
  private constructor(private readonly otherHosts: OtherHosts | undefined) {}

  static async open(otherHosts: OtherHosts | undefined): Promise<Gateway> {
    const gateway = new Gateway(otherHosts);
    const serve =
      (scheme: string) =>
      (request: IncomingMessage, response: ServerResponse): void =>
        gateway.answer(scheme, request, response);
    const tls = createSecureServer({ ...identity, allowHTTP1: true, noDelay: true });
    tls.on('secureConnection', (socket: TLSSocket) => socket.setMaxSendFragment(tlsRecordBytes));
    const secure = await runOnLoopback(tls.on('request', serve('https')));
    const plain = await runOnLoopback(createServer(serve('http')));
    const ports = { secure: secure.port, plain: plain.port };
    const socks = await runOnLoopback(
      createTcpServer((client) => serveSocks(client, ports, gateway.route?.link)),
    );
    gateway.servers = [socks, secure, plain];
    gateway.address = `socks5://127.0.0.1:${socks.port}`;
    return gateway;
  }

  /** The next request needs a new connection. */
  hangUp(): void {
    for (const server of this.servers) server.hangUp();
  }

  async close(): Promise<void> {
    for (const server of this.servers) await server.close();
  }

  private answer(scheme: string, request: IncomingMessage, response: ServerResponse): void {
    const { route, otherHosts } = this;
    const { method, headers } = request;
    const url = URL.parse(
      `${scheme}://${String(headers[':authority'] ?? headers.host)}${request.url}`,
    );
    if (url?.pathname === blankPath) {
      response.writeHead(200, { 'content-type': 'text/html', 'cache-control': 'no-store' });
      return void response.end('<!doctype html><link rel="icon" href="data:,">');
    }
    // After a 204, a browser stays on its page.
    const refuse = (): void => void response.writeHead(isNavigation(request) ? 204 : 403).end();
    if (!route || !url) return refuse();
    const isNextPage = isNavigation(request) && url.href === route.nextPage?.href.split('#')[0];
    // A prefetch may be refused, and the click then asks again.
    if (isNextPage && !headers['sec-purpose']) route.nextPage = undefined;
    // A browser would keep a 204 as the prefetched page.
    if (route.isInUse && !isNextPage && isHoverPrefetch(headers))
      return void response.writeHead(403).end();
    if (!mayLeave(method, url, headers, route.isInUse === true && !isNextPage)) return refuse();

    const { site, unfinished } = route;
    if (url.origin !== site.url.origin) {
      // The browser has errands of its own, such as to its maker about each form.
      const isWanted = otherHosts && isOurVisitor(headers);
      return isWanted ? otherHosts.answer(url, request, response) : refuse();
    }
    if (unfinished && isNavigation(request)) {
      route.unfinished = undefined;
      return void response.writeHead(200, unfinished.headers).write(unfinished.body);
    }
    // Hoistway passes all else through unchanged.
    const isImage = site.convertsImages && headers.accept?.startsWith('image/');
    const isRelayed = isNavigation(request) || isImage || url.pathname.startsWith(reservedPath);
    const send = (): void =>
      isRelayed ? relay(route, request, response) : site.recorder.answer(request, response);
    if (route.link) this.turns.take(response, send);
    else send();
  }
}

function relay({ site, target }: Route, request: IncomingMessage, response: ServerResponse): void {
  const { method, url: path } = request;
  const headers = { ...relayed(request.headers), ...addressing(site.url) };
  const onward = httpRequest(target, { method, path, headers, maxHeaderSize: 256 * 1024 });
  onward.on('error', () => response.destroy());
  onward.on('response', (answer) => {
    try {
      response.writeHead(answer.statusCode ?? 502, relayed(answer.headers));
      pipeline(answer, response, () => undefined);
    } catch (error) {
      // HTTP/2 refuses some headers that HTTP/1 lets by.
      onward.destroy(error as Error);
    }
  });
  onward.end();
}
