/**
 * Stands for a host. It asks the host for each thing once, a few requests at a time, and replays the
 * answer from then on. So both sides of a comparison start from the same page, with the same random
 * ids and dates, and the many loads of a check cost the site about one visit.
 */
import type { IncomingHttpHeaders, IncomingMessage, ServerResponse } from 'node:http';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { LRUCache } from 'lru-cache';
import type { Dispatcher } from 'undici';
import { isFeedWatch } from '../../features/page-cache/public.js';
import { readAtMost } from '../../http/body.js';
import { withPass, type Pass } from '../access.js';
import { isRead } from '../network/guard.js';
import { Deliveries } from './deliveries.js';
import { isNavigation, relayed } from './loopback.js';

interface Answer {
  status: number;
  headers: IncomingHttpHeaders;
  body: Buffer;
}

const maxAnswerBytes = 16 * 1024 * 1024;
const headersTimeout = 60_000;
const maxAtOnce = 4;
/** A long poll or a stream holds the others up for no longer. */
const maxTurnMs = 5000;
const withheld = /^(x-forwarded-.*|if-.*|content-length)$/;
const noConnection = /^(ENOTFOUND|EAI_AGAIN|ECONNREFUSED|E\w+UNREACH|UND_ERR_CONNECT_TIMEOUT)$/;

export class Recorder {
  /** Why the host last gave no answer. */
  failure: NodeJS.ErrnoException | undefined;
  readonly deliveries = new Deliveries();
  private readonly pageMs = new Map<string, number>();
  private readonly turns: Promise<unknown>[] = Array.from({ length: maxAtOnce }, async () => {});
  private readonly asking = new Map<string, Promise<unknown>>();
  private readonly answers = new LRUCache<string, Answer>({
    maxSize: 256 * 1024 * 1024,
    sizeCalculation: ({ body }) => body.length + 1024,
  });

  /** `origin` is the server that `dispatcher` reaches. It is the site itself, or one behind it. */
  constructor(
    private readonly site: URL,
    private readonly origin: string,
    private readonly dispatcher: Dispatcher,
    private readonly pass?: Pass,
  ) {}

  get isUnreachable(): boolean {
    return noConnection.test(this.failure?.code ?? '');
  }

  /** The least time that the host took to begin this page, or 0 if it was never asked for it. */
  msToBegin({ pathname, search }: URL): number {
    return this.pageMs.get(pathname + search) ?? 0;
  }

  answer(request: IncomingMessage, response: ServerResponse): void {
    if (!isRead(request.method)) return void response.writeHead(405).end();
    // A recording never changes, so a page cache that watches the feed need not trouble the site.
    if (isFeedWatch(request.headers)) return void response.writeHead(404).end();
    this.replay(request, response).catch((error: Error) => {
      this.failure = error;
      if (!response.headersSent) this.deliveries.note(request);
      response.destroy();
    });
  }

  /** A page's text as the site gives it now, past the recording. Undefined for any other answer. */
  async askAfresh(
    { pathname, search }: URL,
    headers: IncomingHttpHeaders,
  ): Promise<string | undefined> {
    const answer = await this.dispatcher.request({
      origin: this.origin,
      method: 'GET',
      path: pathname + search,
      headers: { ...this.headersFor(headers), 'accept-encoding': 'identity' },
      headersTimeout,
    });
    const text = String(await readAtMost(answer.body, maxAnswerBytes));
    const head = [answer.statusCode, answer.headers.location].join(' ');
    return answer.statusCode >= 400 ? undefined : `${head}\n${text}`;
  }

  private async replay(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const key = keyOf(request);
    while (this.asking.has(key)) await this.asking.get(key);
    const known = this.answers.get(key);
    if (known) return void response.writeHead(known.status, known.headers).end(known.body);

    const turn = this.turns.shift()!;
    const done = turn.then(() => this.record(key, request, response));
    const over = turn
      .then(() => Promise.race([done, sleep(maxTurnMs, undefined, { ref: false })]))
      .catch(() => undefined)
      .then(() => this.asking.delete(key));
    this.turns.push(over);
    this.asking.set(key, over);
    await done;
  }

  private async record(
    key: string,
    request: IncomingMessage,
    response: ServerResponse,
  ): Promise<void> {
    if (request.socket?.destroyed !== false) return;
    const started = performance.now();
    const path = request.url ?? '/';
    const answer = await this.dispatcher.request({
      origin: this.origin,
      method: request.method ?? 'GET',
      path,
      headers: this.headersFor(request.headers),
      headersTimeout,
    });
    if (isNavigation(request)) {
      const ms = performance.now() - started;
      this.pageMs.set(path, Math.min(ms, this.pageMs.get(path) ?? ms));
    }
    const [status, headers] = [answer.statusCode, relayed(answer.headers)];
    this.deliveries.note(request, status);
    // It would lead the browser to the host itself.
    delete headers['alt-svc'];
    const chunks: Buffer[] = [];
    let length = 0;
    answer.body.on('data', (chunk: Buffer) => {
      if ((length += chunk.length) <= maxAnswerBytes) chunks.push(chunk);
    });
    answer.body.once('end', () => {
      if (length > maxAnswerBytes || status >= 500 || status === 429) return;
      this.answers.set(key, { status, headers, body: Buffer.concat(chunks) });
    });
    await pipeline(answer.body, response.writeHead(status, headers));
  }

  private headersFor(headers: IncomingHttpHeaders): IncomingHttpHeaders {
    const { host, protocol, origin } = this.site;
    const own = Object.entries(relayed(headers)).filter(([name]) => !withheld.test(name));
    return {
      ...withPass(Object.fromEntries(own), this.pass),
      host,
      // One recording serves every reader. Browsers take Brotli over HTTPS only.
      'accept-encoding': protocol === 'https:' ? 'gzip, br' : 'gzip',
      ...(origin !== this.origin && { 'x-forwarded-proto': protocol.slice(0, -1) }),
    };
  }
}

/** Hoistway's own requests for files may be answered differently. */
function keyOf(request: IncomingMessage): string {
  const { method, url, headers } = request;
  const asker = isNavigation(request)
    ? [headers['user-agent'], headers.cookie]
    : [headers['user-agent'] === 'Hoistway', headers.range];
  return JSON.stringify([method, url, asker]);
}
