/** The one remedy for a site whose visitors would miss the page cache. It is tried as a whole. */
import type { Patch } from '../compare/patch.js';
import { adviceToStop, withPlugin } from './cookies/notes.js';
import type { Outcome } from './outcome.js';
import type { Change } from './tuning.js';

/** The ways in which the second visitor of a trial differs, those with the fewest values first. */
const headerLists = [['Accept-Language'], ['User-Agent'], ['Accept-Language', 'User-Agent']];

/**
 * `plain` is the outcome without a remedy, and `under` tries one. Gives a sentence where ignoring the
 * cookies that pages set was tried in vain.
 */
export async function findRemedy(
  ignorable: string[],
  { html, blocking }: { html: string; blocking: Set<string> },
  plain: Outcome,
  under: (patch: Patch) => Promise<Outcome>,
): Promise<Change | string | undefined> {
  const patch: Patch = ignorable.length > 0 ? { 'pageCache.ignoredCookies': ignorable } : {};
  const [keep, them] = ignorable.length > 1 ? ['keep', 'them'] : ['keeps', 'it'];
  const harm = `${ignorable.map((name) => withPlugin(name, html)).join(', ')} ${keep} visitors from the page cache.`;
  const told: string[] = [];
  let outcome = plain;
  if (ignorable.length > 0) {
    outcome = await under(patch);
    told.push(
      `${harm} The site gave the same pages with and without ${them}. Ignore ${them} unless a plugin needs ${them} later, as for a form's message, a wish list or a count of views.`,
    );
  }

  const { differsAt } = outcome;
  for (const headers of differsAt ? headerLists : []) {
    const keyed = await under({ ...patch, 'pageCache.variantHeaders': headers });
    if (keyed.differsAt) continue;
    outcome = keyed;
    patch['pageCache.variantHeaders'] = headers;
    told.push(
      `${differsAt} differs by ${headers.join(' and ')}. Storing a page for each value keeps them apart, but gives fewer hits on a quiet site.`,
    );
    break;
  }

  if (told.length === 0) return undefined;
  if (outcome.helps)
    return { patch, note: `${told.join(' ')} With these settings, ${outcome.note}` };
  const setByPages = ignorable.filter((name) => blocking.has(name));
  if (setByPages.length === 0) return undefined;
  const advice = new Set(differsAt ? [] : setByPages.map((name) => adviceToStop(name, html)));
  return [`${harm} Ignoring ${them} is not enough: ${outcome.note}`, ...advice].join(' ');
}
