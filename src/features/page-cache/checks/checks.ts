/** Asks the origin what some visitors would have got, in case it tells them apart without `Vary`. */
import { type Headers, joined } from '../../../http/headers.js';
import { type Ask, findDifference } from './compare.js';
import type { Wanted } from '../rules/keys.js';
import type { Context, Stored } from '../context.js';
import { decoded, fetchPage } from '../lookup/fetch.js';

/** With one check at a time, this bounds what they cost the origin. */
const restMs = 1000;
/** What one page does, the site's others are likely to do. So every hit is a candidate for a while. */
const alertMs = 600_000;

export class Checks {
  private nextAt = 0;
  private alertUntil = 0;

  constructor(private readonly context: Context) {}

  /** Called for each hit. */
  sample(wanted: Wanted, entry: Stored): void {
    const { services, log } = this.context;
    const now = Date.now();
    if (now < this.nextAt) return;
    if (now >= this.alertUntil && Math.random() >= services.settings.pageCache.checkShare) return;
    this.nextAt = Infinity;
    this.check(wanted, entry)
      .catch((err: unknown) => log.error({ err }, 'page not checked'))
      .finally(() => (this.nextAt = Date.now() + restMs));
  }

  private async check({ path, headers }: Wanted, entry: Stored): Promise<void> {
    const { context } = this;
    const { store, tally, log } = context;
    const { page, witness } = entry;
    const stored = await decoded(context, {
      headers: { 'content-encoding': 'gzip' },
      bytes: page.gzipped,
    });
    // Without the query: WordPress repeats that in links and forms, whoever asks.
    const as = (request: Headers): Ask => this.answerTo.bind(this, path, request);
    const found = await findDifference(String(stored), as(headers), witness && as(witness));
    if (found === undefined) return void tally.checks.same++;
    if (found === 'suspected') {
      // The request that fetched it is on another replica. One of this replica's takes its place.
      return store.drop(entry);
    }
    tally.checks.differs++;
    this.alertUntil = Date.now() + alertMs;
    log.warn({ path }, 'the page differs by visitor, and is no longer stored');
    await store.purge({ ...page.place, differs: found.text });
  }

  /** A refusal says nothing: a firewall gives one to any robot that it dislikes. */
  private async answerTo(path: string, request: Headers): Promise<string | undefined> {
    const fetched = await fetchPage(this.context, path, request);
    if (!fetched || fetched.statusCode >= 400) return undefined;
    const { statusCode, headers } = fetched;
    if (statusCode !== 200) return `${statusCode} ${joined(headers.location)}`;
    return (await decoded(this.context, fetched))?.toString();
  }
}
