/** Asks the origin what some visitors would have got, in case it tells them apart without `Vary`. */
import { type Headers, joined } from '../../../http/headers.js';
import type { Context } from '../context.js';
import { decoded, fetchPage } from '../lookup/fetch.js';
import type { WantedPage } from '../rules/keys.js';
import type { CachedPage } from '../store/store.js';
import { type Ask, findDifference } from './compare.js';

/** With one check at a time, this bounds what they cost the origin. */
const restMs = 1000;
/** If one page differs by visitor, others are likely to. So for this long any hit may be checked. */
const alertMs = 600_000;

export class Checks {
  private nextAt = 0;
  private alertUntil = 0;

  constructor(private readonly context: Context) {}

  /** Called for each hit. */
  sample(wanted: WantedPage, cached: CachedPage): void {
    const { services, settings } = this.context;
    const now = Date.now();
    if (now < this.nextAt) return;
    if (now >= this.alertUntil && Math.random() >= settings.checkShare) return;
    this.nextAt = Infinity;
    this.check(wanted, cached)
      .catch((err: unknown) => services.log.error({ err }, 'page not checked'))
      .finally(() => (this.nextAt = Date.now() + restMs));
  }

  private async check({ path, headers }: WantedPage, cached: CachedPage): Promise<void> {
    const { context } = this;
    const { store, tally, services } = context;
    const { page, fetchedWith } = cached;
    const stored = await decoded(context, { bytes: page.gzipped, coding: 'gzip' });
    // Without the query: WordPress repeats that in links and forms, whoever asks.
    const as = (request: Headers): Ask => this.answerTo.bind(this, path, request);
    const found = await findDifference(String(stored), as(headers), fetchedWith && as(fetchedWith));
    if (found === undefined) return void tally.checks.same++;
    if (found === 'suspected') {
      // Another replica fetched it, and has that request. Fetching it here gives one to compare with.
      return store.drop(cached);
    }
    tally.checks.differs++;
    this.alertUntil = Date.now() + alertMs;
    services.log.warn({ path }, 'the page differs by visitor, and is no longer stored');
    await store.purge({ ...page.place, differs: found.text });
  }

  /** An error status shows nothing, because a firewall gives one to any robot that it dislikes. */
  private async answerTo(path: string, request: Headers): Promise<string | undefined> {
    const fetched = await fetchPage(this.context, path, request);
    if (!fetched || fetched.statusCode >= 400) return undefined;
    const { statusCode, headers } = fetched;
    if (statusCode !== 200) return `${statusCode} ${joined(headers.location)}`;
    return (await decoded(this.context, fetched))?.toString();
  }
}
