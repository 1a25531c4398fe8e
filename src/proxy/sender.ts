/** The one place where an answer is written, logged and counted. */
import { pipeline, Readable, type Duplex } from 'node:stream';
import { append, copyOf, type Headers, joined, without } from '../http/headers.js';
import { defaultSite } from '../settings/sites.js';
import { type Answer, describeOutcome, failure, type PageRecord } from './answer.js';
import { cutOff } from './forward/cut-off.js';
import { messageHead } from './forward/websocket.js';
import { isRefused, isUnchanged } from './page/conditional.js';
import { isForData } from './page/eligibility.js';
import type { Visit } from './visit.js';

const aboutBody = new Set(['content-type', 'content-length', 'content-encoding', 'content-range']);

export class Sender {
  /** Undefined until there is one, so a visitor who leaves before that is logged without. */
  #answer: Answer | undefined;
  #description: string | undefined;

  constructor(private readonly visit: Visit) {
    visit.exchange.once('end', () => this.#report());
  }

  send(answer: Answer): void {
    const { body, cacheStatus, page } = answer;
    if (this.visit.exchange.hasEnded) return discard(body);
    this.#answer = answer;
    const headers = copyOf(answer.headers);
    headers['x-hoistway'] = this.#description = describeOutcome(answer.outcome);
    if (page) append(headers, 'server-timing', timingOf(page));
    if (cacheStatus && !answer.isBare) headers.age ??= '0';
    if (cacheStatus) append(headers, 'cache-status', `Hoistway; ${cacheStatus}`);

    if (body instanceof Readable && answer.status !== 101) {
      if (body.errored) return this.#fail(body.errored);
      body.on('error', (error) => this.#fail(error));
    }
    try {
      if (answer.isBare) this.#writeBare(answer, headers);
      else this.#write(answer, headers);
    } catch (error) {
      this.#fail(error as Error);
    }
  }

  /** Sends the answer, or the 304 or 412 of the conditions that the origin was not shown. */
  #write(answer: Answer, headers: Headers): void {
    const { status, body } = answer;
    const { exchange, conditions, method } = this.visit;
    const { reply } = exchange;
    // The tag of a page is not known for HEAD.
    if (conditions && method === 'GET' && isRefused(conditions, answer)) {
      discard(body);
      reply.code(412).headers({ 'cache-control': 'no-store', 'x-hoistway': this.#description });
      return void reply.send();
    }
    if (conditions && isUnchanged(conditions, answer)) {
      discard(body);
      return void reply.code(304).headers(without(headers, aboutBody)).send();
    }
    // Node holds the headers back until the first event, and a client waits for them to open.
    const isEvents = joined(headers['content-type'])?.startsWith('text/event-stream');
    if (isEvents && body instanceof Readable) body.once('resume', () => reply.raw.flushHeaders());
    // Node corrupts a non-ASCII Content-Disposition that follows Content-Length.
    const disposition = headers['content-disposition'];
    if (disposition !== undefined) reply.header('content-disposition', disposition);
    reply.code(status).headers(headers).send(body);
  }

  #writeBare({ status, body, error }: Answer, headers: Headers): void {
    const { request, reply } = this.visit.exchange;
    // Fastify may already hold a stream that has failed, and would answer its error a second time.
    const response = reply.hijack().raw;
    if (status === 101) {
      const [visitor, origin] = [request.raw.socket, body as Duplex];
      response.statusCode = status;
      visitor.write(messageHead('HTTP/1.1 101 Switching Protocols', headers));
      // A socket at both ends of a pipeline gets more listeners than Node allows without a warning.
      pipeline(visitor.setMaxListeners(20), origin, visitor, () => {
        origin.destroy();
        visitor.destroySoon();
      });
      return;
    }
    if (error) for (const name of response.getHeaderNames()) response.removeHeader(name);
    response.writeHead(status, headers);
    if (body instanceof Readable) body.pipe(response);
    else response.end(body);
  }

  /** The answer's body broke. The visitor gets an error in its place if no header has gone out yet. */
  #fail(error: NodeJS.ErrnoException): void {
    const { aborted, reply } = this.visit.exchange;
    const answer = this.#answer!;
    if (aborted || reply.raw.writableEnded || error.code === 'UND_ERR_ABORTED') return;
    if (!reply.raw.headersSent)
      return this.send({ ...failure(error), cacheStatus: answer.cacheStatus });
    this.#answer = { ...answer, error };
    cutOff(reply.raw);
  }

  #report(): void {
    const { exchange, services, method, path, target, headers, isHeldBack } = this.visit;
    const { outcome, cacheStatus, page, error } = this.#answer ?? {};
    const { statusCode, headersSent } = exchange.reply.raw;
    const status = headersSent || statusCode === 101 ? statusCode : undefined;
    const err = exchange.eviction ?? error;
    const line = {
      site: services.name === defaultSite ? undefined : services.name,
      method,
      // Never the query: it can hold secrets, such as the key that resets a password.
      path,
      status,
      ms: Math.round(performance.now() - exchange.started),
      hoistway: this.#description,
      cache: cacheStatus,
      pending: outcome?.isPending || undefined,
      cut: exchange.aborted || undefined,
      err,
    };
    services.log[err ? 'error' : 'info'](line, 'request');
    const reason = outcome?.kind === 'skipped' ? outcome.reason : undefined;
    const record = {
      site: services.name,
      isHeldBack: outcome?.isHeldBack ?? isHeldBack,
      isData: reason && isForData(path, target, headers),
      path,
      status,
      outcome: outcome?.kind === 'served' ? outcome.name : (outcome?.kind ?? 'abandoned'),
      reason,
      page,
    };
    services.record?.(record, this.visit, this.#answer);
  }
}

function timingOf({ originMs, rewriteMs }: PageRecord): string {
  const own = `hoistway;dur=${rewriteMs.toFixed(1)}`;
  return originMs === undefined ? own : `origin;dur=${originMs.toFixed(1)}, ${own}`;
}

function discard(body: Answer['body']): void {
  if (body instanceof Readable) body.destroy();
}
