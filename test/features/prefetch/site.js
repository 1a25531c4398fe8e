import { page } from '../../rewrite/passes/rewriting.js';
import { answer } from '../../support/servers.js';
import { startSite } from '../page-cache/site.js';

export const HOVER = { 'sec-purpose': 'prefetch', 'sec-speculation-tags': '"hoistway"' };

export const rulesScript = (rules) =>
  `<script type="speculationrules">${JSON.stringify(rules)}</script>`;

/** Rules in the shape that WordPress prints, with the site's own exclusion. */
export const ownRules = (excluded) => ({
  prefetch: [
    {
      source: 'document',
      where: { and: [{ href_matches: '/*' }, { not: { href_matches: excluded } }] },
      eagerness: 'conservative',
    },
  ],
});

export const withBody = (body, headers) => answer(page(['', body]), headers);

export function startPrefetching(t, routes, prefetch, { pageCache, ...settings } = {}) {
  const all = { prefetch: { enabled: true, ...prefetch }, ...settings };
  return startSite(t, routes, pageCache, all);
}
