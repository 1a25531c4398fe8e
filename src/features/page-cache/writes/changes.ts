/** What a write does to the stored pages, at which strength, and how often a stranger's may. */
import { MiB } from '../../../settings/shapes.js';
import { boundedMap } from '../bounded.js';
import { type Context, siteScope } from '../context.js';
import type { Pages } from '../lookup/pages.js';
import type { Place, Purge, Strength } from '../store/purges.js';
import type { PurgeCause } from '../tally.js';
import { within } from '../within.js';
import { Allowance } from './allowance.js';
import type { Feeds } from './feeds.js';

/** Beyond so many, the whole site is removed. */
const maxPostponedPosts = 500;

export class Changes {
  /** Editors and buyers each have their own, so that a run of orders holds up no edit. */
  private readonly edits = new Allowance(10, 60_000);
  private readonly orders = new Allowance(10, 10_000);
  private readonly postponedPosts = boundedMap<number[]>(4 * MiB, { valueBytes: 4096 });
  /** By page, for what people send, and by the kind of request, for what a script may send on every view. */
  private readonly byPage = new Allowance(10, 10_000);
  private readonly byKind = new Allowance(3, 30_000);
  /** For pages that only another replica or a fetch under way can have. Made-up URLs would flood the log. */
  private readonly unheld = new Allowance(60, 1000);

  constructor(
    private readonly context: Context,
    private readonly pages: Pages,
    readonly feeds: Feeds,
  ) {}

  async close(): Promise<void> {
    const { edits, orders, byPage, byKind, unheld } = this;
    await Promise.all([edits, orders, byPage, byKind].map((allowance) => allowance.close()));
    await unheld.close();
  }

  /** An editor whom the origin has not yet confirmed could be anyone with a forged cookie. */
  edit(site: string, posts: number[], isConfirmed: boolean): Promise<unknown> {
    if (isConfirmed) return this.outdate(site, 'editor', posts);
    const key = this.allowanceKey(site);
    // A change that waits for its turn stands for all those before it.
    const named = [...new Set([...(this.postponedPosts.get(key) ?? []), ...posts])];
    this.postponedPosts.set(key, named.slice(-maxPostponedPosts));
    return this.edits.spend(key, () => {
      const all = this.postponedPosts.get(key) ?? posts;
      this.postponedPosts.delete(key);
      return all.length >= maxPostponedPosts
        ? this.purge(siteScope(this.context, site), 'editor')
        : this.outdate(site, 'editor', all);
    });
  }

  order(site: string): Promise<unknown> {
    return this.orders.spend(this.allowanceKey(site), () => this.outdate(site, 'visitor', []));
  }

  /** `kind` is given for a script's request. These two tell whether the change was made at once. */
  remove(place: Place, kind: string | undefined): Promise<boolean> {
    return this.limited('removed', place, kind, () => this.purge(place, 'visitor'));
  }

  doubt(place: Place, kind: string | undefined): Promise<boolean> {
    const { context } = this;
    const purge = { ...place, strength: 'doubted' } as const;
    const act = async (): Promise<void> => {
      if (!context.store.isUp) return;
      await context.purge(purge, 'doubt');
      if (await context.store.catchUp()) this.pages.refreshDoubted(purge);
    };
    // A doubt promises nothing to the next visitor, so no response waits for it.
    return this.limited('doubted', place, kind, () => Promise.resolve(void act()));
  }

  private limited(
    strength: Strength,
    place: Place,
    kind: string | undefined,
    act: () => Promise<unknown>,
  ): Promise<boolean> {
    const { site, path } = place;
    const allowance = kind === undefined ? this.byPage : this.byKind;
    const isHeld = (): boolean => this.context.store.coveredBy(place).length > 0;
    return allowance.spend(`${strength} ${site} ${kind ?? path}`, () =>
      isHeld() ? act() : this.unheld.spend(`${strength} ${site}`, act),
    );
  }

  private async outdate(site: string, cause: PurgeCause, posts: number[]): Promise<void> {
    const scope = siteScope(this.context, site);
    await Promise.all([
      this.purge({ ...scope, strength: 'outdated' }, cause),
      posts.length > 0 && this.purge({ ...scope, posts }),
    ]);
    // The feed has changed too. The sooner that is seen, the fewer new pages it outdates again.
    this.feeds.readSoon(site, [0]);
  }

  /** A site that serves no stored page has no need to wait out a shared store's silence. */
  private purge(purge: Purge, cause?: PurgeCause): Promise<unknown> {
    const { context } = this;
    const { enabled, storeWaitMs } = context.settings;
    const done = cause ? context.purge(purge, cause) : context.store.purge(purge);
    return enabled ? done : within(storeWaitMs, done);
  }

  /** Hosts that are purged together also share one allowance. */
  private allowanceKey(site: string): string {
    return this.context.settings.purgeAllHosts ? '' : site;
  }
}
