/**
 * Finds the changes that do not pass through Hoistway. The validators of WordPress's feed follow the
 * last change to any published post, page or product, whether cron, WP-CLI or a gateway made it.
 */
import { LRUCache } from 'lru-cache';
import { type Headers, joined } from '../../../http/headers.js';
import { type Context, siteScope } from '../context.js';
import { type Fetched, fetchPage, isTrouble } from '../lookup/fetch.js';
import type { WantedPage } from '../rules/keys.js';
import { nobodysHeaders } from '../rules/nobody.js';
import type { Job } from '../scheduler/scheduler.js';
import type { CachedPage } from '../store/cached-page.js';

const intervalMs = 45_000;
/** A site without a feed may get one. */
const withoutFeedMs = 3_600_000;
const maxFeeds = 1000;

const watching = { accept: 'application/rss+xml', 'user-agent': 'Hoistway' };
export const isFeedWatch = (request: Headers): boolean =>
  request.accept === watching.accept && request['user-agent'] === watching['user-agent'];

interface Feed {
  site: string;
  path: string;
  /** The view that first led to it, whose headers name the site. */
  view: WantedPage;
  /** When the last stored page that relies on it is overdue. A site without visitors is left alone. */
  until: number;
  /** The times at which it is to be read, the first one first. */
  dueAt: number[];
  isMissing?: boolean;
  /** Its reading, while that is under way. */
  job?: Job | undefined;
  /** The site has had a view or a write since the last reading. If not, only idle time is spent on it. */
  isWanted?: boolean;
  conditions?: Headers;
}

/** The page's `Link` to the REST API shows the folder that WordPress is in, and its kind of URLs. */
function feedPathOf({ page }: CachedPage): string {
  const [, api = ''] =
    /<([^>]*)>; rel="https:\/\/api\.w\.org\/"/.exec(joined(page.headers.link) ?? '') ?? [];
  const { pathname = '/', search = '' } = URL.parse(api) ?? {};
  return search ? `${pathname}?feed=rss2` : pathname.replace(/(?:\/wp-json)?\/?$/, '/feed/');
}

export class Feeds {
  private readonly feeds = new LRUCache<string, Feed>({
    maxSize: maxFeeds,
    sizeCalculation: () => 1,
  });
  private readonly watched = new WeakMap<CachedPage, Feed>();
  private nextAt = Infinity;
  private timer: NodeJS.Timeout | undefined;
  private isClosed = false;

  constructor(private readonly context: Context) {}

  close(): void {
    this.isClosed = true;
    clearTimeout(this.timer);
  }

  /** Called for each view of a stored page. */
  watch(wanted: WantedPage, cached: CachedPage): void {
    this.want(this.watched.get(cached) ?? this.add(wanted, cached));
    if (Date.now() >= this.nextAt) this.readDue();
  }

  /** For a page that was stored with no view, whose feed takes only idle time. */
  watchUnseen(wanted: WantedPage, cached: CachedPage): void {
    if (!this.watched.has(cached)) this.add(wanted, cached);
    if (Date.now() >= this.nextAt) this.readDue();
  }

  /** Has the site's feeds read after each of these delays. */
  readSoon(site: string, delaysMs: number[]): void {
    const now = Date.now();
    for (const feed of this.feeds.values()) {
      if (feed.site !== site || feed.isMissing) continue;
      // Calls that keep coming must not put a reading off.
      const [first = now, ...later] = delaysMs.map((ms) => now + ms);
      feed.dueAt = [Math.min(first, feed.dueAt[0] ?? first), ...later];
      this.want(feed);
    }
    this.readDue();
  }

  private want(feed: Feed): void {
    feed.isWanted = true;
    if (feed.job) this.context.scheduler.hurry(feed.job);
  }

  private add(wanted: WantedPage, cached: CachedPage): Feed {
    const { site } = cached.page.place;
    const path = feedPathOf(cached);
    const name = `${this.context.services.name} ${site}${path}`;
    const view = {
      ...wanted,
      headers: nobodysHeaders({ ...wanted, cookie: undefined }, [], []),
      cookie: undefined,
    };
    const feed = this.feeds.get(name) ?? { site, path, view, until: 0, dueAt: [0] };
    if (Date.now() >= feed.until) this.nextAt = 0;
    feed.until = Math.max(feed.until, cached.overdueAt);
    this.feeds.set(name, feed);
    this.watched.set(cached, feed);
    return feed;
  }

  private readDue(): void {
    const now = Date.now();
    this.nextAt = Infinity;
    clearTimeout(this.timer);
    if (this.isClosed) return;
    for (const [name, feed] of this.feeds.entries()) {
      if (feed.job || now >= feed.until) continue;
      if (feed.dueAt[0]! <= now) void this.read(name, feed);
      else this.nextAt = Math.min(this.nextAt, feed.dueAt[0]!);
    }
    if (this.nextAt < Infinity)
      this.timer = setTimeout(() => this.readDue(), this.nextAt - now).unref();
  }

  private async read(name: string, feed: Feed): Promise<void> {
    const { scheduler, services } = this.context;
    // One that is wanted goes before all outdated pages, since it may add to them.
    feed.job = { urgency: feed.isWanted ? 'waiting' : 'idle' };
    feed.isWanted = false;
    feed.dueAt = feed.dueAt.filter((at) => at > Date.now());
    try {
      const response = await scheduler.run(feed.job, () => this.ask(feed));
      await this.judge(name, feed, response!);
    } catch (err) {
      services.log.debug({ err, path: feed.path }, 'the feed was not read');
    }
    feed.job = undefined;
    if (feed.dueAt.length === 0)
      feed.dueAt = [Date.now() + (feed.isMissing ? withoutFeedMs : intervalMs)];
    this.readDue();
  }

  /** A plugin for languages redirects to the feed of one of them. */
  private async ask(feed: Feed, path = feed.path): Promise<Fetched> {
    const response = await fetchPage(this.context, path, {
      ...nobodysHeaders(feed.view, [], []),
      ...watching,
      ...feed.conditions,
    });
    response.stream.destroy();
    const base = `http://${joined(feed.view.headers['x-forwarded-host'])}${path}`;
    const next = URL.parse(joined(response.headers.location) ?? '', base);
    const moved =
      next?.hostname === URL.parse(base)?.hostname && next && next.pathname + next.search;
    return moved && moved !== path && path === feed.path ? this.ask(feed, moved) : response;
  }

  private async judge(name: string, feed: Feed, { statusCode, headers }: Fetched): Promise<void> {
    const { context } = this;
    if (statusCode === 304 || isTrouble(statusCode)) return;
    const [etag, modified] = [headers.etag, headers['last-modified']].map(joined);
    const isFeed = statusCode === 200 && /xml|rss/.test(joined(headers['content-type']) ?? '');
    const isUsable = isFeed && (etag ?? modified) !== undefined;
    // A feed that has been read before may only be refused for the moment.
    feed.isMissing = !isUsable && !feed.conditions;
    if (!isUsable) return;

    // A front server marks the tag by the coding that it chose.
    const validators = `${etag?.replace(/^W\/|-(?:gzip|br)(?="$)/g, '')} ${modified}`;
    const before = (await context.store.validatorsOf(name)) ?? validators;
    if (before !== validators)
      await context.purge({ ...siteScope(context, feed.site), strength: 'outdated' }, 'feed');
    context.store.noteValidators(name, validators);
    feed.conditions = etag ? { 'if-none-match': etag } : { 'if-modified-since': modified };
  }
}
