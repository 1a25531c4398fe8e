/** Follows each write to the origin, and tells what it has changed before its response goes on. */
import { Readable } from 'node:stream';
import { digestOf } from '../../../digest.js';
import { readAtMost } from '../../../http/body.js';
import { type Headers, joined } from '../../../http/headers.js';
import { siteOf } from '../../../proxy/forward/address.js';
import type { OriginResponse } from '../../../proxy/forward/forward.js';
import { bufferPage } from '../../../proxy/page/buffer.js';
import { isFromScript } from '../../../proxy/page/eligibility.js';
import type { Follower, Visit } from '../../../proxy/visit.js';
import type { Suspects } from '../checks/suspects.js';
import type { Context } from '../context.js';
import { decoded } from '../lookup/fetch.js';
import type { Keys } from '../rules/keys.js';
import { type Place, placeOf, siteName } from '../store/purges.js';
import type { Changes } from './changes.js';
import { type Form, watchForm } from './form.js';
import * as wordpress from './recognise.js';

interface Write {
  visit: Visit;
  asked: wordpress.Asked;
  form: Form;
  url: URL;
  /** A digest of the login, if there is one. */
  session: string | undefined;
}

/** `wp-cron.php` answers first and works afterwards, so the feed is read a few times. */
const afterCronMs = [500, 3000, 10_000];
const neverStored = /\/wp-(?:admin|json)\/|\/(?:wp-[\w-]+|xmlrpc)\.php$/;

function sessionOf(
  { cookie, authorization }: Headers,
  { query }: wordpress.Asked,
  entry: string,
): string | undefined {
  const [login] = /wordpress_logged_in_\w*=[^;]+/.exec(joined(cookie) ?? '') ?? [];
  // WooCommerce's API and Jetpack sign a request in its query.
  const key = ['consumer_secret', 'oauth_signature', 'signature'].map((name) => query.get(name));
  const secret = login ?? joined(authorization) ?? key.find(Boolean) ?? undefined;
  return secret && digestOf(`${entry} ${secret}`);
}

const needsBody = ({ asked }: Write): boolean =>
  wordpress.isClassicCheckout(asked) || wordpress.isXmlRpc(asked);

export class Writes {
  constructor(
    private readonly context: Context,
    private readonly keys: Keys,
    private readonly changes: Changes,
    private readonly suspects: Suspects,
  ) {}

  /** Undefined for a request that can change nothing. */
  follow(visit: Visit): Follower | undefined {
    const { exchange, method, target, path, headers, services } = visit;
    const url = wordpress.mayMatter(method, target) ? siteOf(target, headers)?.url : undefined;
    if (!url) return undefined;
    const asked = { method, path, query: url.searchParams, headers };
    const session = sessionOf(headers, asked, services.name);
    const isWatched = wordpress.isAjax(asked) || wordpress.isXmlRpc(asked);
    const form = isWatched ? watchForm(exchange.request.raw) : { posts: new Set<number>() };
    const write = { visit, asked, form, url, session };

    const { enabled } = this.context.settings;
    let [isAnswered, isJudged] = [false, false];
    exchange.once('end', () => {
      if (isJudged) return;
      // Anyone can hang up on a checkout, so an order waits for its late response. An edit's may never come.
      const awaitsLate =
        enabled && exchange.aborted && !isAnswered && !path.endsWith('/wp-cron.php');
      void (awaitsLate ? this.judgeEditor(write, undefined) : this.judge(write, undefined));
    });
    return {
      onResponse: async (given) => {
        isAnswered = true;
        const { response, body } = await this.readWaiting(write, given);
        isJudged = true;
        if (response.statusCode !== 304) await this.judge(write, response, body);
        return response;
      },
      onLateResponse: enabled ? (late) => void this.judgeLate(write, late) : undefined,
    };
  }

  /** Reads the body where it matters, and gives a response that still has it for the visitor. */
  private async readWaiting(
    write: Write,
    response: OriginResponse,
  ): Promise<{ response: OriginResponse; body?: string }> {
    const bytes = needsBody(write) ? await bufferPage(write.visit, response) : undefined;
    if (typeof bytes !== 'object') return { response };
    const body = (await decoded(this.context, { ...response, bytes }))?.toString();
    return {
      response: { ...response, stream: Readable.from([bytes], { objectMode: false }) },
      body,
    };
  }

  /** PHP has committed the write once its response has ended. */
  private async judgeLate(write: Write, response: OriginResponse): Promise<void> {
    const { limits, timeouts } = this.context.services.settings;
    const timer = setTimeout(() => response.stream.destroy(), timeouts.pageMs).unref();
    const bytes = await readAtMost(response.stream, limits.pageBytes).catch(() => undefined);
    clearTimeout(timer);
    const body = await decoded(this.context, { ...response, bytes });
    await this.judge(write, bytes && response, body?.toString());
  }

  private async judge(
    write: Write,
    given: OriginResponse | undefined,
    body?: string,
  ): Promise<unknown> {
    const { asked, form, url } = write;
    const { changes } = this;
    const site = siteName(url);
    if (asked.path.endsWith('/wp-cron.php')) return changes.feeds.readSoon(site, afterCronMs);
    // A plugin may fail after the write has been made, so an error says no more than silence.
    const response = given && given.statusCode < 500 ? given : undefined;
    if (wordpress.isOrder(asked, response, body)) return changes.order(site);
    if (wordpress.isXmlRpcWrite(form, body)) return changes.edit(site, [...form.posts], false);
    const isAccepted = response !== undefined && wordpress.isAccepted(response);
    // With the shared store down, each purge holds the response, so they run side by side.
    return Promise.all([
      this.judgeEditor(write, response),
      isAccepted && !wordpress.isReading(asked) && this.judgePages(write, response),
    ]);
  }

  private async judgeEditor(write: Write, response: OriginResponse | undefined): Promise<void> {
    const { asked, form, url, session } = write;
    if (!session) return;
    const { store } = this.context;
    if (response && wordpress.showsEditor(asked, response)) store.noteEditor(session);
    const intent = wordpress.intentOf(asked, form);
    if (!intent) return;
    const isEditor = await store.isEditor(session);
    if (response ? !wordpress.isAccepted(response) : !isEditor) return;
    // A customer is logged in too, and writes from the site's own pages.
    const isFromProgram = intent === 'writes' && asked.headers.referer === undefined;
    if (!isEditor && !isFromProgram && !wordpress.isFromEditor(asked)) return;

    const isSure = isEditor && intent === 'writes';
    const posts = wordpress.postsNamed(asked, form, response);
    const edit = (): Promise<unknown> => this.changes.edit(siteName(url), posts, isSure);
    const isScreen = /html/.test(joined(response?.headers['content-type']) ?? '');
    // A screen that reports its progress, as an update does, works until it ends.
    if (isSure && isScreen && response?.statusCode === 200)
      response.stream.once('close', () => void edit());
    await edit();
  }

  /** Removes the pages that the write names (RFC 9111 4.4), and doubts the one that it came from. */
  private async judgePages(
    { visit, asked, form, url, session }: Write,
    { headers }: OriginResponse,
  ): Promise<void> {
    if (asked.path.endsWith('/wp-login.php')) return;
    const pageAt = (address: Headers[string], isAnyQuery = false): Place[] => {
      const at = address === undefined ? null : URL.parse(joined(address)!, url.href);
      if (!at || siteName(at) !== siteName(url) || neverStored.test(at.pathname)) return [];
      return isAnyQuery || this.keys.isHarmless(at.search) ? [placeOf(at)] : [];
    };
    const target = joined(headers.location);
    // The latest comments also show on the post's own URL.
    const addresses = [
      url.href,
      target,
      target?.replace(/comment-page-\d+\/?/, ''),
      headers['content-location'],
    ];
    const named = new Map(
      addresses.flatMap((one) => pageAt(one)).map((place) => [place.path, place]),
    );
    const from = pageAt(asked.headers.referer, true).filter(({ path }) => !named.has(path));

    const name = wordpress.kindOf(asked, form);
    const isBeacon = isFromScript(asked.headers) || wordpress.isAjax(asked) || named.size === 0;
    const kind = isBeacon && !/comment|reply|review/i.test(name) ? name : undefined;
    const { changes } = this;
    const made = await Promise.all([
      ...[...named.values()].map((place) => changes.remove(place, session ? undefined : kind)),
      ...(this.context.settings.enabled ? from.map((place) => changes.doubt(place, kind)) : []),
    ]);
    // What is sent on every view says nothing of its sender.
    if (this.context.settings.enabled && !made.includes(false))
      this.suspects.noteWrite(visit, name);
  }
}
