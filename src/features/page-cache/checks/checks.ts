/** Picks the views that are compared with the origin's answer, the likeliest to differ first. */
import { digestOf } from '../../../digest.js';
import { type Headers, joined } from '../../../http/headers.js';
import type { Visit } from '../../../proxy/visit.js';
import { MiB } from '../../../settings/shapes.js';
import { boundedMap } from '../bounded.js';
import type { Context } from '../context.js';
import { addressOf, parametersOf, type WantedPage } from '../rules/keys.js';
import type { CachedPage } from '../store/cached-page.js';
import type { Place, Purge } from '../store/purges.js';
import { Comparison, type Verdict } from './comparison.js';
import { Suspects } from './suspects.js';

/** Between two checks of views that were picked by chance. */
const restMs = 1000;
/** If one page differs by visitor, others are likely to. So for this long any hit may be checked. */
const alertMs = 600_000;
/** After this long, a query or a language is worth another check. */
const repeatMs = 3_600_000;
/** So many checks may wait for the origin's idle time. */
const maxAtOnce = 4;

const languageOf = (headers: Headers): string =>
  /^\w{0,8}/.exec(joined(headers['accept-language']) ?? '')![0].toLowerCase();
const parametersIn = ({ target, path }: Visit): string[] => parametersOf(target.slice(path.length));
const digestOfVisitor = (visit: Visit, { site }: Place): string =>
  digestOf(`${site} ${addressOf(visit)}`);

export class Checks {
  readonly suspects = new Suspects();
  private readonly checked = boundedMap<true>(MiB, { ttl: repeatMs });
  private running = 0;
  private nextAt = 0;
  private alertUntil = 0;

  constructor(private readonly context: Context) {}

  /** Whether a check has found that this visitor, or their query, gets another page. */
  setsApart(visit: Visit, place: Place): boolean {
    const { findings } = this.context.store;
    if (parametersIn(visit).some((name) => findings.ofParameter(place, name))) return true;
    return findings.ofVisitor(place, digestOfVisitor(visit, place));
  }

  /** Called for each view of a stored page. */
  consider(visit: Visit, wanted: WantedPage, cached: CachedPage): void {
    const { context } = this;
    const { checkShare } = context.settings;
    if (checkShare === 0 || this.running >= maxAtOnce || !cached.isCurrent) return;
    const { place } = cached.page;
    const comparison = (): Comparison => new Comparison(context, wanted, cached);

    if (visit.target !== wanted.path) {
      const names = [...new Set(parametersIn(visit))].sort().slice(0, 20);
      if (names.length > 0 && this.isDue(`${place.site}${place.path}?${names.join()}`)) {
        const limit = ({ isCookie = false }): Purge => ({ query: { names, isSiteWide: isCookie } });
        void this.run(place, comparison().ofQuery(visit.target), limit);
      }
    }
    const isSuspect = this.suspects.tryCheck(visit, (check) => {
      const limit = (): Purge => ({ visitor: digestOfVisitor(visit, place) });
      return this.run(
        place,
        comparison().ofChoice(() => check.asked++),
        limit,
      );
    });

    const now = Date.now();
    if (isSuspect || now < this.nextAt || (cached.views === 1 && cached.fetchedAs)) return;
    if (now < this.alertUntil || Math.random() < checkShare || this.isNewLanguage(wanted, cached)) {
      this.nextAt = Infinity;
      void this.run(place, comparison().ofVisitor()).then(
        () => (this.nextAt = Date.now() + restMs),
      );
    }
  }

  /** The front page counts apart, because it is the one that sites redirect by language. */
  private isNewLanguage({ headers }: WantedPage, { page, fetchedAs }: CachedPage): boolean {
    const fetchedWith = fetchedAs?.headers;
    if (!fetchedWith || fetchedWith['accept-language'] === headers['accept-language']) return false;
    const [own, stored] = [languageOf(headers), languageOf(fetchedWith)];
    const { site, path } = page.place;
    return own !== stored && this.isDue(`${site} ${path === '/'} ${own} ${stored}`);
  }

  private isDue(subject: string): boolean {
    return !this.checked.has(subject) && Boolean(this.checked.set(subject, true));
  }

  /** Tells whether it differs, and never rejects. Without a `limit`, a difference ends the storing of the page. */
  private async run(
    { entry, site, path }: Place,
    verdict: Promise<Verdict>,
    limit?: (found: { isCookie?: boolean }) => Purge,
  ): Promise<boolean> {
    const { store, tally, services } = this.context;
    this.running++;
    try {
      const found = await verdict;
      if (found === 'same') tally.checks.same++;
      if (typeof found === 'string') return false;
      tally.checks.differs++;
      if (!limit) this.alertUntil = Date.now() + alertMs;
      const narrow = limit && ({ ...limit(found), strength: 'doubted' } as const);
      const message = limit
        ? "the page differs for some requests, which now get the origin's"
        : 'the page differs by visitor, and is no longer stored';
      services.log.warn({ path, parameters: narrow?.query?.names }, message);
      await store.purge({ entry, site, path, differs: found.text, ...narrow });
      return true;
    } catch (err) {
      services.log.error({ err }, 'page not checked');
      return false;
    } finally {
      this.running--;
    }
  }
}
