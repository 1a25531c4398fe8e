/** Stores the origin's pages, and purges them when it sees the site change. */
import type { Findings, Seen } from '../../display/findings.js';
import { duration, inWords, percent } from '../../display/wording.js';
import type { Feature } from '../../proxy/feature.js';
import { isPersonalCookie, settings } from './settings.js';

function whileOff(_settings: object, { views, originMs, newcomers }: Seen): Findings {
  const { shareable, cookies } = newcomers;
  const off = 'The page cache is off.';
  if (newcomers.views === 0) return { lines: views > 0 ? [off] : [] };
  if (shareable < newcomers.views / 2) {
    if (cookies.length === 0)
      return { lines: [`${off} It would not help, since the site forbids storing its pages.`] };
    const given = `the cookie${cookies.length > 1 ? 's' : ''} ${inWords(cookies)}`;
    const lines = [`${off} The site gives new visitors ${given}, which can keep pages out of it.`];
    if (cookies.some(isPersonalCookie)) return { lines };
    const advice = {
      action: `Run hoistway tune, to learn whether pages can be stored despite ${given}.`,
      evidence: `Every view waits about ${duration(originMs)} for your server.`,
      risk: 'There is no setting to paste yet, because the right one depends on what the site keeps in its cookies.',
      // The trial may as well find that they cannot.
      gainMs: originMs / 2,
    };
    return { lines, advice: [advice] };
  }
  const advice = {
    action: 'Turn on the page cache.',
    evidence: `Every view waits about ${duration(originMs)} for your server, and ${percent(shareable, newcomers.views)} of the pages that new visitors got could have been stored.`,
    risk: 'A site that picks its prices or its language by the visitor, and does not say so, could show one visitor the page for another country. Run hoistway tune first: it looks for that, and for cookies that need a setting.',
    settings: { 'pageCache.enabled': true },
    gainMs: (shareable / newcomers.views) * originMs,
  };
  return { lines: [off], advice: [advice] };
}

export const pageCache = {
  settings,
  running: () => import('./running.js'),
  whileOff,
  column: { heading: 'Page cache hit rate', label: 'Hit rate' },
  purgesBy: ['page', 'host'],
} satisfies Feature;
