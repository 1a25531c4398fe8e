/** The phases of a check: how each page looks and works, what mends them all, and the times. */
import { HoistwayError } from '../errors.js';
import { Stage, type StageOptions } from './browser/stage.js';
import { lookAt, type Looked, scenesOf } from './compare/looks.js';
import { findMend } from './compare/mend.js';
import { patched } from './compare/patch.js';
import type { Remedy } from './compare/remedies.js';
import { refuseIfPassedThrough } from './refusals.js';
import type { LookedPage, PageResult, Results, Times, UncheckedPage } from './results.js';
import { isChecked } from './results.js';
import { cookiesSetBy } from './site/set-cookies.js';
import type { Arrival, Sites } from './site/sites.js';
import { askStore, type Storing } from './site/storing.js';
import { holdsOf, notableMs } from './timing/holds.js';
import { type NextPage, timeNextPage } from './timing/next-page.js';
import { timeViews, warmImages } from './timing/timing.js';

/** What `check` and `tune` both take. */
export interface TrialOptions extends StageOptions {
  clicks: string[];
  /** Told of each step as it begins. */
  progress(subject: string, step?: string): void;
}

interface CheckOptions extends TrialOptions {
  withPictures: boolean;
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

  async function look(given: URL, index: number): Promise<LookedPage> {
    const progress = (step: string): void => options.progress(numbered(index, given.href), step);
    progress('fetching');
    const page = await sites.explain(given);
    refuseIfPassedThrough(page.url, page.reason);
    if (!looked.has(page.url)) {
      const scenes = await scenesOf(sites, new URL(page.url), options.clicks);
      looked.set(
        page.url,
        await lookAt(await opening, page, scenes, { ...options, proven, progress }),
      );
    }
    const { looks, scenes } = looked.get(page.url)!;
    const pageCacheIfOn = looks.pageCache ? undefined : await foreseeStoring(scenes[0]!);
    const redirect = page.url !== given.href && { redirectedFrom: given.href };
    return { ...page, ...redirect, ...looks, pageCacheIfOn };
  }

  const timed = new Map<string, Times>();
  async function time(page: LookedPage, index: number): Promise<PageResult> {
    try {
      if (!timed.has(page.url)) {
        options.progress(`Timing ${numbered(index, page.url)}`);
        const scene = looked.get(page.url)!.scenes.find(({ width }) => width === 'phone')!;
        const times = await timePage(await opening, page, scene, options.withPictures);
        // One second page is enough to show a visit, and each takes as long as a first one.
        const next = timed.size === 0 ? await timeNext(await opening, scene) : undefined;
        timed.set(page.url, { ...times, next });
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
    if (seen.some(({ verdict }) => verdict === 'different')) {
      options.progress('Trying the settings that mend the differences');
    }
    const mend = await findMend(await opening, [...looked.values()]);
    options.looked({ pages: seen, mend });

    const pages: PageResult[] = [];
    for (const [index, page] of seen.entries()) {
      pages.push(isChecked(page) ? await time(page, index) : page);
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
  const isQuick = Math.round(site.recorder.msToBegin(url)) < notableMs;
  if (isQuick && (await cookiesSetBy(arrival)).length === 0) return undefined;
  return askStore(arrival, patched(site.settings, { 'pageCache.enabled': true }));
}

async function timePage(
  stage: Stage,
  page: LookedPage,
  scene: Arrival,
  withFrames: boolean,
): Promise<Times> {
  const { site, url } = scene;
  const proxy = await site.through();
  const { convert, firstScreen } = site.settings;
  const warmed =
    convert.enabled || firstScreen.enabled ? await warmImages(stage, scene, proxy) : undefined;
  const images = convert.enabled ? warmed : undefined;
  const targets: [string, string] = [site.direct, proxy];
  const { before, after, speed, vitals } = await timeViews(stage, scene, targets, withFrames);
  const siteMs = Math.round(site.recorder.msToBegin(url));
  const isStorable = (page.pageCache ?? page.pageCacheIfOn)?.stored;
  const holds = holdsOf(page, vitals, page.pageCache?.stored ? 0 : siteMs, isStorable);
  return { before, after, speed, images, siteMs, holds };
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
