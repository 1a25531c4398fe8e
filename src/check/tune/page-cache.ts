/** Tries the page cache for a visitor who accepts the banner and follows links. */
import type { Settings } from '../../config/schema.js';
import { cookieRoles } from '../../features/page-cache/public.js';
import { readCookies } from '../access.js';
import type { Stage } from '../browser/stage.js';
import type { TrialOptions } from '../check.js';
import { joinPatches, type Patch, patched } from '../compare/patch.js';
import { cookiesSetBy } from '../site/set-cookies.js';
import type { Arrival } from '../site/sites.js';
import { askStore } from '../site/storing.js';
import { browse } from './cookies/browse.js';
import { cookieChanges, leftAloneNote } from './cookies/notes.js';
import { type Seen, sortCookies } from './cookies/sort.js';
import {
  longestWait,
  notableSiteMs,
  type Outcome,
  outcomeOf,
  quickSite,
  turnOn,
} from './outcome.js';
import { findRemedy } from './remedy.js';
import type { Change, Tuning } from './tuning.js';

/** `helps` says that the page cache stores pages under the settings that are kept. */
export async function tryPageCache(
  stage: Stage,
  given: Arrival[],
  settings: Settings,
  options: TrialOptions,
): Promise<Tuning & { helps: boolean }> {
  const first = given[0]!;
  const { site, visitor } = first;
  const wasOn = settings.pageCache.enabled;
  const siteMs = longestWait(given);
  if (!wasOn && siteMs < notableSiteMs)
    return { kept: [], refused: [leftOut(quickSite(siteMs))], helps: false };

  options.progress.begin('browse', 'Browsing as two visitors');
  const browsed = await browse(stage, given, options.clicks);
  const pages = [...given, ...browsed.linked.map((url) => ({ ...first, url }))];
  const seen = await addSetCookies(browsed, pages, patched(settings, turnOn));

  options.progress.begin('cookies', 'Trying their cookies at the site');
  const sorted = await sortCookies(
    seen,
    cookieRoles(settings.pageCache),
    pages.map(({ url }) => url),
    (url, cookie) =>
      site.recorder
        .askAfresh(url, { ...visitor, cookie: cookie || undefined })
        .catch(() => undefined),
  );
  const changes = cookieChanges(sorted, browsed.hasAccepted);
  const refused = sorted.leftAlone.map((one) =>
    leftAloneNote(one, seen.blocking.has(one.name), seen.html),
  );

  options.progress.begin('store', 'Asking for each page as two visitors');
  const under = (patch: Patch): Promise<Outcome> => {
    const all = joinPatches([turnOn, ...changes.map((change) => change.patch), patch]);
    return outcomeOf(pages, patched(settings, all), wasOn);
  };
  const plain = await under({});
  // One that the owner has chosen stays on, unless it would give a visitor another's page.
  const isOn = plain.helps || (wasOn && plain.differsAt === undefined);
  const switched = isOn === wasOn ? [] : [switchOf(plain)];
  if (!plain.helps && !wasOn) refused.unshift(leftOut(plain));
  if (!plain.helps && isOn)
    refused.unshift(`Any gain from the page cache, which stays on: ${plain.note}`);

  const found = await findRemedy(sorted.ignorable, seen, plain, under);
  const remedy =
    typeof found === 'object'
      ? { ...found, patch: { ...(!isOn && turnOn), ...found.patch } }
      : undefined;
  if (typeof found === 'string') refused.push(found);
  const kept = [...switched, ...(isOn || remedy ? changes : [])];
  return { kept, refused, remedy, helps: plain.helps };
}

const switchOf = ({ helps, note }: Outcome): Change => ({
  patch: { 'pageCache.enabled': helps },
  note: helps ? note : `The page cache is turned off, since ${note}`,
});

const leftOut = ({ note }: Outcome): string => `The page cache: ${note}`;

/** Adds what the pages set to what the browser kept, and gives their HTML too. */
async function addSetCookies(
  browsed: Omit<Seen, 'blocking'>,
  pages: Arrival[],
  settings: Settings,
): Promise<Seen & { html: string }> {
  const cookies = new Map(browsed.cookies);
  const blocking = new Set<string>();
  let html = '';
  for (const page of pages) {
    const { site, url, visitor } = page;
    const set = await cookiesSetBy(page);
    for (const { name, value } of set) if (!cookies.has(name)) cookies.set(name, value);
    for (const { name } of (await askStore(page, settings)).cookies ?? []) blocking.add(name);
    html += String((await site.fetch(site.direct, url, visitor)).body);
  }
  // The cookies of --cookie go with every request, so the site cannot be asked without them.
  for (const name of readCookies(pages[0]!.visitor.cookie).keys()) cookies.delete(name);
  return { cookies, shared: browsed.shared, blocking, html };
}
