/** Answers from a stored page: with a finished form of it, or by rewriting it into one. */
import { own } from '../../../http/codings/encode.js';
import { bestCoding } from '../../../http/codings/negotiate.js';
import { joined } from '../../../http/headers.js';
import type { Wanted } from '../rules/keys.js';
import type { PageReason } from '../../../reasons.js';
import type { Exchange } from '../../../proxy/exchange.js';
import { siteOf } from '../../../proxy/forward/address.js';
import { Basis } from '../../../proxy/page/dependencies.js';
import { entityTag } from '../../../proxy/page/conditional.js';
import { isForPrefetch } from '../../../proxy/page/eligibility.js';
import { hintsFor, sendPage } from '../../../proxy/page/respond.js';
import { type BufferedPage, subjectOf } from '../../../proxy/page/rewriting.js';
import { send } from '../../../proxy/page/send.js';
import { finishPage } from '../../../proxy/response.js';
import type { Context, Form, Stored } from '../context.js';
import { decoded } from './fetch.js';

/** For this long a form is sent without asking whether its sheets and scripts have changed. */
const trustMs = 100;
const passing = new Set<unknown>(['busy', 'behind', 'error'] satisfies PageReason[]);

/** `outdated` where its files have changed, so that the origin's page may name others by now. */
export type Served = 'sent' | 'outdated' | 'refused';

const acceptedBy = ({ request }: Exchange): string | undefined =>
  joined(request.raw.headers['accept-encoding']);
const takesGzip = (exchange: Exchange): boolean =>
  bestCoding(acceptedBy(exchange), ['gzip', 'identity']) === 'gzip';

export class Forms {
  private readonly making = new WeakMap<Stored, Map<string, Promise<unknown>>>();

  constructor(private readonly context: Context) {}

  /** Whether there was a form to send at once. */
  sendReady(exchange: Exchange, entry: Stored): boolean {
    const form = this.context.services.hooks
      ? undefined
      : entry.forms.get(nameOf(exchange, this.context.services.id));
    return !!form && this.isTrusted(form) && sendForm(exchange, form);
  }

  /** With `asItIs`, the page is not outdated by anything. */
  async send(exchange: Exchange, wanted: Wanted, entry: Stored, asItIs: boolean): Promise<Served> {
    const { hooks } = this.context.services;
    const site = siteOf(exchange.target, exchange.headers)!;
    const response = { statusCode: 200, headers: { ...entry.page.headers }, site };
    if (hooks && !(await hooks.shouldBuffer(subjectOf(exchange, response)))) return 'refused';
    // What a hook makes of a page, or of its headers, may be for one visitor.
    if (hooks) return this.make(exchange, entry, response, { asItIs, name: undefined });

    const name = nameOf(exchange, this.context.services.id);
    const making = this.making.get(entry) ?? new Map<string, Promise<unknown>>();
    this.making.set(entry, making);
    if (making.has(name)) await making.get(name);
    if (this.sendReady(exchange, entry)) return 'sent';
    const plain = { ...response, site: siteOf(wanted.path, exchange.headers)! };
    const work = this.renew(exchange, entry, plain, { asItIs, name });
    const forget = (): boolean => making.delete(name);
    making.set(name, work.then(forget, forget));
    return work;
  }

  private isTrusted({ checkedAt }: Form): boolean {
    return checkedAt > this.context.kept.doubtedAt && Math.abs(Date.now() - checkedAt) < trustMs;
  }

  private async renew(
    exchange: Exchange,
    entry: Stored,
    response: Unbuffered,
    terms: { asItIs: boolean; name: string },
  ): Promise<Served> {
    const form = entry.forms.get(terms.name);
    let isConfirmed = true;
    const { cache, sources } = this.context.services;
    const loader = cache.loaderFor(response.site, sources, 'hurried', () => (isConfirmed = false));
    const holds = (await form?.basis?.holds(loader)) && isConfirmed;
    // While the origin is down, the CSS in a form is all that there is.
    if (form && (holds || (form.basis && entry.failedAt > 0))) {
      form.checkedAt = Date.now();
      sendForm(exchange, form);
      return 'sent';
    }
    return this.make(exchange, entry, response, terms);
  }

  private async make(
    exchange: Exchange,
    entry: Stored,
    response: Unbuffered,
    { asItIs, name }: { asItIs: boolean; name: string | undefined },
  ): Promise<Served> {
    const { services, store } = this.context;
    const { page } = entry;
    const coded = { 'content-encoding': 'gzip' };
    const basis = new Basis();
    const buffered: BufferedPage = {
      ...response,
      headers: Object.assign(response.headers, coded, { age: exchange.age }),
      bytes: page.gzipped,
      received: performance.now(),
      stored: { basis, isRepeated: !asItIs },
    };
    exchange.isInterim = false;
    const answer = await finishPage(exchange, buffered, services);
    const isSettled = !exchange.pending && !exchange.isInterim && !passing.has(answer);
    if (isSettled && page.files === undefined) {
      page.files = basis.digest;
      store.share(entry);
    }
    if (isSettled && page.files !== basis.digest && !asItIs) return 'outdated';

    if (typeof answer === 'string') {
      const coding = takesGzip(exchange) ? 'gzip' : 'identity';
      if (coding === 'identity') {
        const bytes = await decoded(this.context, buffered);
        if (!bytes) return 'outdated';
        buffered.bytes = bytes;
        delete buffered.headers['content-encoding'];
      }
      buffered.headers.etag = entityTag(page.digest, coding, buffered.bytes);
    }
    const sent = exchange.aborted ? undefined : sendPage(exchange, buffered, answer, services);
    const coding = sent?.headers['content-encoding'] ?? 'identity';
    const isBest = typeof answer === 'string' || coding === bestCoding(acceptedBy(exchange));
    if (name === undefined || !sent?.body || !isBest || passing.has(answer)) return 'sent';
    const { headers } = sent;
    const body = sent.body === page.gzipped ? sent.body : own(sent.body);
    const weight = 1024 + body.length + 2 * JSON.stringify(headers).length + basis.weight;
    const form = { headers, body, basis: isSettled ? basis : undefined, weight };
    store.keepForm(entry, name, { ...form, checkedAt: Date.now() });
    return 'sent';
  }
}

type Unbuffered = Omit<BufferedPage, 'bytes' | 'received'>;

/** All of a request that decides how a page is finished. */
function nameOf(exchange: Exchange, servicesId: string): string {
  const coding = bestCoding(acceptedBy(exchange));
  const isPrefetch = isForPrefetch(exchange.headers);
  return `${servicesId} ${coding} ${coding !== 'gzip' && takesGzip(exchange)} ${hintsFor(exchange)} ${isPrefetch}`;
}

function sendForm(exchange: Exchange, { headers, body }: Form): true {
  const outcome = headers['x-hoistway'] as string;
  const [, reason] = /^skipped; reason=([\w-]+)/.exec(outcome) ?? [];
  if (reason) exchange.skip(reason as PageReason);
  exchange.outcome = outcome;
  if (!exchange.aborted) send(exchange, 200, headers, body);
  return true;
}
