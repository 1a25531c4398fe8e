import type { Findings } from '../../display/findings.js';
import { folded, markup, type Markup } from '../../display/markup.js';
import { count } from '../../display/wording.js';
import { append, copyOf, type Headers, joined } from '../../http/headers.js';
import { type Answer, served, textAnswer } from '../../proxy/answer.js';
import type { Metrics, Others, Running } from '../../proxy/feature.js';
import { keepFromSharedCaches } from '../../proxy/page/lifetime.js';
import type { Services } from '../../proxy/services.js';
import type { Follower, Result, Visit } from '../../proxy/visit.js';
import type { PageCacheOffer } from '../page-cache/public.js';
import { lackOfPageCache, settings as pageCache } from '../page-cache/settings.js';
import { isHoverPrefetch } from './request.js';
import { settings } from './settings.js';

type Tally = Record<'stored' | 'refused', number>;

export const start = (_top: unknown, _log: unknown, others: Others): Running =>
  new Prefetch(others);

class Prefetch implements Running {
  /** Pages that are open in browsers still have their rules after a reload has turned it off. */
  readonly isForAllSites = true;
  private readonly tallies = new Map<string, Tally>();

  constructor(private readonly others: Others) {}

  onSites(sites: Services[]): void {
    for (const { name, log, settings: all } of sites) {
      const lack = lackOfPageCache(settings, all);
      if (lack) log.warn({ site: name }, lack);
    }
  }

  onRequest(visit: Visit): Result<Answer | Follower> {
    const { headers, services } = visit;
    if (isHoverPrefetch(headers)) return this.answer(visit);
    // Only Chromium prefetches, and only it sends this header. Others would warn of the directive.
    const mayHavePrefetched = headers['sec-ch-ua'] && settings.of(services.settings).enabled;
    return mayHavePrefetched
      ? { onAnswer: (answer) => endingPrefetches(visit, answer) }
      : undefined;
  }

  metrics({ ofSites }: Metrics): void {
    ofSites('prefetches_total', 'Prefetches on hover.', (site) => this.tallyIfOn(site), 'result');
  }

  findings(site: Services): Findings | undefined {
    const lack = lackOfPageCache(settings, site.settings);
    return lack ? { warnings: [lack] } : undefined;
  }

  panel(site: Services): Markup | undefined {
    const tally = this.tallyIfOn(site);
    if (!tally) return undefined;
    const content = markup`<p class="soft">Answered from the store: ${count(tally.stored)}. Refused, because there was no stored page for the visitor: ${count(tally.refused)}.</p>`;
    return folded('prefetch', 'Prefetching', content);
  }

  private async answer(visit: Visit): Promise<Answer> {
    const cache = (this.others(pageCache) as PageCacheOffer | undefined)?.cacheOf(visit.services);
    const stored = await cache?.answerAhead({ ...visit, isHeldBack: false });
    const page = stored && !changesCookies(visit.headers, stored.headers) ? stored : undefined;
    const result = page ? 'stored' : 'refused';
    const tally = this.tallyIfOn(visit.services);
    if (tally) tally[result]++;
    const outcome = { ...served('prefetch', result), isHeldBack: false };
    if (page) return { ...page, outcome, page: undefined };

    // Any status outside 2xx cancels a prefetch. A 5xx would set off alerts and load balancers' retries.
    const refusal = textAnswer(412, 'This page is not stored, so it is not prefetched.', outcome);
    const headers = copyOf(refusal.headers, { 'cdn-cache-control': '', 'x-accel-expires': '0' });
    keepFromSharedCaches(headers);
    return { ...refusal, headers };
  }

  private tallyIfOn({ name, settings: all }: Services): Tally | undefined {
    if (!settings.of(all).enabled) return undefined;
    if (!this.tallies.has(name)) this.tallies.set(name, { stored: 0, refused: 0 });
    return this.tallies.get(name);
  }
}

/** A browser takes a prefetch's cookies at once, so hovering over a flag would switch the language. */
function changesCookies(request: Headers, response: Headers): boolean {
  const held = (joined(request.cookie) ?? '').split(';').map((pair) => pair.trim());
  const set = [response['set-cookie'] ?? []].flat();
  return set.some((line) => !held.includes(line.split(';', 1)[0]!.trim()));
}

/** After a write or a new cookie, the pages that the browser has prefetched may show the old state. */
function endingPrefetches({ method, headers: request }: Visit, answer: Answer): Answer {
  const isWrite = method !== 'GET' && method !== 'HEAD';
  if (!isWrite && !changesCookies(request, answer.headers)) return answer;
  const headers = copyOf(answer.headers);
  append(headers, 'clear-site-data', '"prefetchCache"');
  return { ...answer, headers };
}
