/** What the page cache tells a site's owner: how often it answers, why not, and what would help. */
import type { Advice, Findings, Seen } from '../../display/findings.js';
import { counted, duration, inWords, percent } from '../../display/wording.js';
import { settings as warm } from '../warm/settings.js';
import { cookieAdvice, cookiesInWords } from './cookies/remedies.js';
import type { CacheReason } from './rules/reasons.js';
import type { SiteCache } from './site-cache.js';

/** Each completes the sentence "It missed because of …". */
const causes: Partial<Record<CacheReason | 'cold', string>> = {
  cold: 'pages that were not stored yet',
  query: 'parameters in the URL',
  status: 'redirects and errors',
  forbidden: 'headers with which the site forbids storing',
  nonce: "a nonce in the site's Content-Security-Policy",
  authorization: 'a password for the site',
  header: 'unusual request headers',
  differs: 'pages that differ by visitor',
  echo: "pages that show the visitor's address or browser",
  incomplete: 'pages that end in an error',
  'too-large': 'pages that are too large to store',
  'held-back': 'views that are held back for comparison',
};

export function cacheFindings(cache: SiteCache, seen: Seen): Findings {
  const { store, services, settings } = cache;
  const differing = store.findings.isEmpty ? 0 : store.findings.ofEntry(services.name).length;
  const isFull = store.size.bytes > 0.9 * settings.maxBytes;
  const warnings = [
    !store.isUp &&
      "The page cache's shared store does not answer, so your server makes every page.",
    differing > 0 &&
      `In ${counted(differing, 'case')} a stored page was not what the site gives that visitor, so the page cache now stands aside there. See "Stored pages" in the details.`,
  ].filter((text) => text !== false);
  const advice = [...cookieAdvice(cache, seen.originMs), ...(isFull ? [] : warming(cache, seen))];
  return { warnings, lines: describe(cache), advice };
}

function describe(cache: SiteCache): string[] {
  const { latest } = cache.tally;
  if (latest.views === 0) return [];
  const all = Object.entries(causes).map(([name, text]) => ({
    text,
    total: latest.of(name as CacheReason),
  }));
  all.push(
    { text: `visitors with ${cookiesInWords(cache, 'cookie')}`, total: latest.of('cookie') },
    {
      text: `pages that set ${cookiesInWords(cache, 'set-cookie')}`,
      total: latest.of('set-cookie'),
    },
  );
  const main = all
    .filter(({ total }) => total >= latest.views / 20)
    .sort((a, b) => b.total - a.total)
    .slice(0, 2)
    .map(({ text, total }) => `${text} (${percent(total, latest.views)})`);
  const rate = `The page cache answered ${percent(latest.of('hit'), latest.views)} of requests for pages.`;
  return [main.length > 0 ? `${rate} It missed mainly because of ${inWords(main)}.` : rate];
}

function warming({ tally: { latest }, services }: SiteCache, { originMs }: Seen): Advice[] {
  const cold = latest.of('cold');
  // Any site has a few cold pages after a start or an edit.
  if (warm.of(services.settings).enabled || cold < Math.max(10, latest.views / 5)) return [];
  const advice = {
    action: 'Turn on warming, so that pages are stored before visitors ask for them.',
    evidence: `${percent(cold, latest.views)} of requests were the first for their page, and waited about ${duration(originMs)} for it.`,
    risk: 'Warming gives PHP more to do in its idle time, and statistics that PHP keeps may count its requests. Run hoistway tune to see how much work it is.',
    settings: { 'warm.enabled': true },
    gainMs: (cold / latest.views) * originMs,
  };
  return [advice];
}
