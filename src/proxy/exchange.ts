import type { FastifyReply, FastifyRequest } from 'fastify';
import { EventEmitter } from 'node:events';
import type { BaseLogger } from 'pino';
import { reservedPath } from '../assets/bundle-url.js';
import { readableOffer } from '../http/codings/negotiate.js';
import type { Settings } from '../config/schema.js';
import { defaultSite } from '../config/sites.js';
import { joined, type Headers } from '../http/headers.js';
import type { Monitor, PageRecord } from './monitor.js';
import type { PageReason } from '../reasons.js';
import type { Side } from '../features/field/pass.js';
import { forwardedHeaders, readTarget, type Trust } from './forward/address.js';
import { cutOff } from './forward/cut-off.js';
import { Share, type Budget, type Holder } from './page/budget.js';
import { holdsOwnTag, withholdConditions, type Conditions } from './page/conditional.js';
import { isForAsset, isForData, requestReason } from './page/eligibility.js';

export type Log = Pick<BaseLogger, 'debug' | 'info' | 'warn' | 'error'>;

export interface ExchangeContext {
  /** The configured site's name. */
  site: string;
  settings: Settings;
  log: Log;
  trusts: Trust;
  monitor: Monitor | undefined;
  budget: Budget;
}

/**
 * One request on its way through. It is also the origin request's abort signal: undici takes an
 * EventEmitter for that, at a fraction of the cost of an AbortController.
 */
export class Exchange extends EventEmitter implements Holder {
  readonly share = new Share();
  readonly started = performance.now();
  /** The path and query, exactly as sent. */
  readonly target: string;
  /** The headers that go to the origin. */
  readonly headers: Headers;
  /** Why the request rules out rewriting, whatever the answer is. */
  readonly reason: PageReason | undefined;
  /** The method or the URL rules it out, whoever asks. */
  readonly isExempt: boolean;
  readonly vary: Settings['vary'];
  /** The visitor's validators, where Hoistway answers them in the origin's place. */
  conditions: Conditions | undefined;
  /** Of the comparison, with `field` on. */
  side: Side | undefined;
  /** The value of X-Hoistway, once it is known. */
  outcome: string | undefined;
  /** Some file of the page was not in the cache yet. */
  pending = false;
  /** The page rests on a copy that the origin has not confirmed. */
  isInterim = false;
  /** What the origin is asked in place of the visitor's request. */
  substitute: { target: string; headers: Headers } | undefined;
  /** The page cache's part of Cache-Status, and a stored page's Age. */
  cacheStatus: string | undefined;
  age: string | undefined;
  /** How long the origin took over a page that it was asked for, and that was then stored. */
  originMs: number | undefined;
  error: Error | undefined;
  aborted = false;
  /** Filled in as a buffered page goes along. */
  report: Pick<PageRecord, 'changes' | 'sheets' | 'scripts'> | undefined;
  page: PageRecord | undefined;
  #skipped: PageReason | undefined;
  #closed = false;
  #evicted = false;
  readonly path: string;

  constructor(
    readonly request: FastifyRequest,
    readonly reply: FastifyReply,
    readonly context: ExchangeContext,
  ) {
    super();
    const { settings, trusts } = context;
    const { target, host = request.raw.headers.host } = readTarget(request.originalUrl);
    const [path = ''] = target.split('?', 1);
    const query = target.slice(path.length);
    const headers = forwardedHeaders(request.raw, host, trusts);
    this.target = target;
    this.path = path;
    this.headers = headers;
    this.vary = settings.vary;
    const asked = { method: request.method, path, query };
    this.reason = requestReason(asked, headers, settings.bypass);
    this.isExempt = Boolean(this.reason && requestReason(asked, {}, settings.bypass));

    const { enabled, holdback } = settings.field;
    if (enabled) this.side = Math.random() < holdback ? 'origin' : 'hoistway';
    if (path.startsWith(reservedPath)) this.conditions = withholdConditions(headers);
    else if (this.reason === undefined && !isForAsset(path, headers)) {
      // The origin's 304 spares it the work of a feed. A page may still have a feed's address.
      if (!isForData(path, target, headers) || holdsOwnTag(headers))
        this.conditions = withholdConditions(headers);
      const accepted = joined(headers['accept-encoding']);
      if (accepted !== undefined) headers['accept-encoding'] = readableOffer(accepted);
    }
    const finish = (): void => this.#finish();
    reply.raw.once('close', finish);
    if (!reply.raw.socket) {
      // A pipelined response that is waiting for its turn is not told when the visitor leaves.
      const socket = request.raw.socket.setMaxListeners(0).once('close', finish);
      reply.raw.once('socket', () => socket.off('close', finish));
    }
  }

  /** Asks for room for more bytes of the page, which it holds until the response closes. */
  take(bytes: number): boolean {
    return !this.#closed && this.context.budget.take(this, bytes);
  }

  evict(): void {
    this.#evicted = true;
    this.error = new Error('The visitor read too slowly while other pages needed the memory');
    cutOff(this.reply.raw);
  }

  /** Records a pass-through, and returns the value of X-Hoistway for it. */
  skip(reason: PageReason): string {
    this.#skipped = reason;
    return (this.outcome = `skipped; reason=${reason}`);
  }

  #finish(): void {
    const { site, log, monitor } = this.context;
    if (this.#closed) return;
    this.#closed = true;
    this.context.budget.release(this);
    this.emit('end');
    const response = this.reply.raw;
    const upgraded = response.statusCode === 101;
    // A response counts as finished even where its last write failed.
    const broken = this.#evicted || Boolean(this.request.raw.socket.errored);
    const cut = (broken || !response.writableFinished) && !upgraded;
    const line = {
      site: site === defaultSite ? undefined : site,
      method: this.request.method,
      // Never the query: it can hold secrets, such as the key that resets a password.
      path: this.path,
      status: response.headersSent || upgraded ? response.statusCode : undefined,
      ms: Math.round(performance.now() - this.started),
      hoistway: this.outcome,
      cache: this.cacheStatus?.slice('Hoistway; '.length),
      pending: this.pending || undefined,
      cut: cut || undefined,
      err: this.error,
    };
    log[this.error ? 'error' : 'info'](line, 'request');
    const served =
      (['bundle', 'image', 'font', 'field'] as const).find((one) =>
        this.outcome?.startsWith(one),
      ) ?? 'rewritten';
    monitor?.record({
      site,
      isHeldBack: this.side === 'origin',
      isData: this.#skipped && isForData(this.path, this.target, this.headers),
      path: this.path,
      status: line.status,
      outcome: this.#skipped ? 'skipped' : this.outcome ? served : 'abandoned',
      reason: this.#skipped,
      page: this.page,
    });
    if (cut) {
      this.aborted = true;
      this.emit('abort');
    }
  }
}
