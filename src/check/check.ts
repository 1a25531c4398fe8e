/** The phases of a check: how each page looks and works, what mends them all, and the times. */
import type { Settings } from '../config/schema.js';
import { HoistwayError } from '../errors.js';
import { examineImage, wouldHint } from './advice/evidence.js';
import { notableMs } from './advice/hold.js';
import { holdsOf, waitsForServer } from './advice/holds.js';
import { Stage, type StageOptions } from './browser/stage.js';
import { lookAt, type Looked, scenesOf } from './compare/looks.js';
import { findMend } from './compare/mend.js';
import { patched } from './compare/patch.js';
import type { Remedy } from './compare/remedies.js';
import type { Progress } from './progress/progress.js';
import { refuseIfPassedThrough } from './refusals.js';
import type { LookedPage, PageResult, Results, Times, UncheckedPage } from './results.js';
import { isChecked, isTimed } from './results.js';
import { cookiesSetBy } from './site/set-cookies.js';
import type { Arrival, Sites } from './site/sites.js';
import { askStore, type Storing, tryStoring } from './site/storing.js';
import { type NextPage, timeNextPage } from './timing/next-page.js';
import { timeViews, warmImages } from './timing/timing.js';

/** What `check` and `tune` both take. */
export interface TrialOptions extends StageOptions {
  clicks: string[];
  progress: Progress;
}

interface CheckOptions extends TrialOptions {
  withPictures: boolean;
  /** A site's settings as they were given, so that none of them is advised. */
  settingsFor: (site: URL) => Settings;
  /** Told the verdict before anything is timed. */
  looked(results: Results<LookedPage>): void;
}

export async function checkPages(
  sites: Sites,
  urls: URL[],
  options: CheckOptions,
): Promise<Results> {
  // The browser starts while the first page is fetched.
  const opening = Stage.open(options);
  opening.catch(() => undefined);
  const numbered = (index: number, url: string): string => `[${index + 1}/${urls.length}] ${url}`;
  const looked = new Map<string, Looked>();
  const proven = new Set<Remedy>();
  const { progress } = options;
  progress.expect({ compare: urls.length, time: urls.length, next: 1 });

  async function look(given: URL, index: number): Promise<LookedPage> {
    progress.begin('compare', numbered(index, given.href));
    const page = await sites.explain(given);
    refuseIfPassedThrough(page.url, page.reason);
    if (!looked.has(page.url)) {
      const scenes = await scenesOf(sites, new URL(page.url), options.clicks);
      looked.set(page.url, await lookAt(await opening, page, scenes, { ...options, proven }));
    }
    const { looks, scenes } = looked.get(page.url)!;
    const pageCacheIfOn = looks.pageCache ? undefined : await foreseeStoring(scenes[0]!);
    const redirect = page.url !== given.href && { redirectedFrom: given.href };
    return { ...page, ...redirect, ...looks, pageCacheIfOn };
  }

  const onPhone = ({ url }: LookedPage): Arrival =>
    looked.get(url)!.scenes.find(({ width }) => width === 'phone')!;
  const timed = new Map<string, Times>();
  async function time(page: LookedPage, index: number): Promise<PageResult> {
    try {
      if (!timed.has(page.url)) {
        progress.begin('time', `Timing ${numbered(index, page.url)}`);
        timed.set(page.url, await timePage(await opening, page, onPhone(page), options));
      }
      return { ...page, ...timed.get(page.url)! };
    } catch (error) {
      // A page that cannot be timed keeps its verdict.
      return { ...page, untimed: unchecked(page.url, error as Error).cause };
    }
  }

  try {
    const seen: PageResult<LookedPage>[] = [];
    for (const [index, given] of urls.entries()) {
      seen.push(await look(given, index).catch((error: Error) => unchecked(given.href, error)));
    }
    progress.expect({ time: looked.size });
    if (seen.some(({ verdict }) => verdict === 'different')) {
      progress.begin('mend', 'Trying the settings that mend the differences');
    }
    const mend = await findMend(await opening, [...looked.values()]);
    options.looked({ pages: seen, mend });

    const pages: PageResult[] = [];
    for (const [index, page] of seen.entries()) {
      pages.push(isChecked(page) ? await time(page, index) : page);
    }
    // One second page is enough to show a visit, and each takes as long as a first one.
    const first = pages.find(isTimed);
    if (first) {
      progress.begin('next', 'Timing a next page');
      const next = await timeNext(await opening, onPhone(first));
      for (const page of pages) if (isTimed(page) && page.url === first.url) page.next = next;
    }
    return { pages, mend };
  } finally {
    const stage = await opening.catch(() => undefined);
    await stage?.close();
  }
}

/** Undefined for a quick page that sets no cookie, of which there is nothing to tell. */
async function foreseeStoring(arrival: Arrival): Promise<Storing | undefined> {
  const { site, url } = arrival;
  const settings = patched(site.settings, { 'pageCache.enabled': true });
  // The page cache is advised for a slow page, so that one has to be the same for two visitors.
  if (Math.round(site.recorder.msToBegin(url)) >= notableMs) return tryStoring(arrival, settings);
  return (await cookiesSetBy(arrival)).length > 0 ? askStore(arrival, settings) : undefined;
}

async function timePage(
  stage: Stage,
  page: LookedPage,
  scene: Arrival,
  { withPictures: withFrames, settingsFor }: CheckOptions,
): Promise<Times> {
  const { site, url } = scene;
  const proxy = await site.through();
  const { convert, firstScreen } = site.settings;
  const warmed =
    convert.enabled || firstScreen.enabled ? await warmImages(stage, scene, proxy) : undefined;
  const images = convert.enabled ? warmed : undefined;
  const { vitals, ...times } = await timeViews(stage, scene, [site.direct, proxy], { withFrames });
  const siteMs = Math.round(site.recorder.msToBegin(url));
  const holds = holdsOf(page, {
    settings: settingsFor(url),
    vitals,
    siteMs,
    wouldHint: waitsForServer(page, siteMs) && (await wouldHint(scene)),
    ...(await examineImage(stage, scene, vitals[1])),
  });
  return { ...times, unsizedImages: vitals[1].unsizedImages, images, siteMs, holds };
}

/** The first page's times stand even where its link leads nowhere. */
async function timeNext(stage: Stage, scene: Arrival): Promise<NextPage | undefined> {
  const { site } = scene;
  return timeNextPage(stage, scene, [site.direct, await site.through()]).catch(() => undefined);
}

function unchecked(url: string, error: Error): UncheckedPage {
  if (error instanceof HoistwayError && error.code !== 'HOISTWAY_CANNOT_CHECK') throw error;
  // The driver follows its message with a log.
  const [line = ''] = error.message.split('\n');
  const cause = error instanceof HoistwayError ? line : `${url} did not load: ${line}`;
  return { url, verdict: 'unchecked', cause };
}
