/** Finds the settings for a site: each trial that is faster, less whatever shows a difference. */
import type { Settings } from '../../config/schema.js';
import { HoistwayError } from '../../errors.js';
import { Stage } from '../browser/stage.js';
import type { TrialOptions } from '../check.js';
import { lookAt, scenesOf } from '../compare/looks.js';
import type { Scene } from '../compare/observe.js';
import { joinPatches, type Patch, patched } from '../compare/patch.js';
import { bypassOf, type Remedy } from '../compare/remedies.js';
import type { Phase } from '../progress/estimate.js';
import { cannotCheck, refuseIfPassedThrough } from '../refusals.js';
import { changesOf } from '../report/changes.js';
import type { ImageReport } from '../site/images.js';
import type { Site } from '../site/site.js';
import type { Arrival, Explanation, Sites } from '../site/sites.js';
import { tryWorkAhead, withoutPageCache } from './ahead.js';
import { longestWait, notableSiteMs } from './outcome.js';
import { tryPageCache } from './page-cache.js';
import { converting, imagesTrial, remoteTrial, type Trial, trustTrial } from './trials.js';
import type { Tuning } from './tuning.js';
import { Scales } from './weigh.js';

const maxRounds = 3;

/** `home` is the site that was measured, which a redirect may have led to. */
export async function tuneSite(
  sites: Sites,
  given: URL[],
  options: TrialOptions,
): Promise<Tuning & { home: string }> {
  const scenes = new Map<string, Scene[]>();
  for (const url of given) {
    options.progress.tell(`Fetching ${url.href}`);
    const page = await sites.explain(url);
    refuseIfPassedThrough(page.url, page.reason);
    scenes.set(page.url, await scenesOf(sites, new URL(page.url), options.clicks));
  }
  const pages = [...scenes.values()];
  if (new Set(pages.map(([scene]) => scene!.site)).size > 1)
    throw cannotCheck('tune takes the pages of one site at a time.');

  const stage = await Stage.open(options);
  try {
    const tuning = await new Tuner(sites, stage, pages, options).run();
    return { ...tuning, home: pages[0]![0]!.url.origin };
  } finally {
    await stage.close();
  }
}

class Tuner {
  private readonly kept: Tuning['kept'] = [];
  private readonly refused: Tuning['refused'] = [];
  private readonly site: Site;
  private readonly base: Settings;
  /** Each page, as a phone gets it. */
  private readonly arrivals: Arrival[];
  private readonly scales: Scales;

  constructor(
    private readonly sites: Sites,
    private readonly stage: Stage,
    private readonly pages: Scene[][],
    private readonly options: TrialOptions,
  ) {
    this.site = pages[0]![0]!.site;
    this.base = this.site.settings;
    this.arrivals = pages.map(([scene]) => scene!);
    this.scales = new Scales(stage, this.arrivals, options.progress);
  }

  async run(): Promise<Tuning> {
    const { sites, stage, options, base, arrivals, kept, refused } = this;
    this.expectSteps();
    if (!options.blockOtherHosts) await this.weigh('remote', remoteTrial(await this.explain()));
    const trust = await trustTrial(await this.explain(), (patch) => this.explain(patch));
    await this.weigh('trust', trust);
    if (!base.convert.enabled) await this.tryImages();
    if (!base.firstScreen.enabled) {
      const subject = 'Measuring the first screen';
      const patch = { 'firstScreen.enabled': true };
      await this.weigh('firstScreen', { subject, patch, pages: [...arrivals.keys()] });
    }
    await this.mend();
    const settings = this.settingsWith();
    // A mend turns the page cache off where two visitors get different pages.
    if (base.pageCache.enabled && !settings.pageCache.enabled) return { kept, refused };
    const cache = await tryPageCache(stage, arrivals, settings, options);
    kept.push(...cache.kept);
    const ahead = cache.helps
      ? await tryWorkAhead(sites, stage, arrivals, this.settingsWith(), options)
      : withoutPageCache(settings);
    return {
      kept: [...kept, ...ahead.kept],
      refused: [...refused, ...cache.refused, ...ahead.refused],
      remedy: cache.remedy,
    };
  }

  /** Whether hosts or scripts are worth a trial shows only later. */
  private expectSteps(): void {
    const { convert, firstScreen, pageCache, warm, prefetch } = this.base;
    const all = this.pages.length;
    const images = convert.enabled ? 0 : all;
    const stores = Number(pageCache.enabled || longestWait(this.arrivals) >= notableSiteMs);
    this.options.progress.expect({
      ...{ convert: images, images, firstScreen: firstScreen.enabled ? 0 : all, compare: all },
      ...{ browse: stores, cookies: stores, store: stores },
      ...{ warm: warm.enabled ? 0 : stores, prefetch: prefetch.enabled ? 0 : stores },
    });
  }

  private settingsWith(patch: Patch = {}): Settings {
    return patched(this.base, joinPatches([...this.kept.map((one) => one.patch), patch]));
  }

  private async explain(patch?: Patch): Promise<Explanation[]> {
    this.site.settings = this.settingsWith(patch);
    const all = [];
    for (const { url } of this.arrivals) all.push(await this.sites.explain(url));
    return all;
  }

  private async weigh(phase: Phase, trial: Trial | undefined): Promise<void> {
    if (!trial) return;
    const { isKept, note } = await this.scales.weigh(phase, trial, this.settingsWith());
    if (isKept) this.kept.push({ patch: trial.patch, note });
    else this.refused.push(note);
  }

  private async tryImages(): Promise<void> {
    const { subject, patch } = converting;
    const settings = this.settingsWith(patch);
    const proxy = await this.site.through(settings).catch((error: Error) => {
      if (!(error instanceof HoistwayError)) throw error;
      this.refused.push(`${subject}: ${error.message}`);
    });
    if (!proxy) return;

    const images: ImageReport[][] = [];
    for (const page of this.arrivals) {
      this.options.progress.begin('convert', `Converting the images of ${page.url.pathname}`);
      images.push(await this.scales.warm(page, settings));
    }
    const trial = imagesTrial(images);
    if (!trial) this.refused.push(`${subject}: those of these pages would not be a tenth smaller.`);
    await this.weigh('images', trial);
  }

  /** Compares every page, and again whichever a mend has changed. */
  private async mend(): Promise<void> {
    const { site } = this;
    const { progress } = this.options;
    const passed = new Map<number, Buffer>();
    for (let round = 0, isMended = false; !isMended && round <= maxRounds; round++) {
      isMended = true;
      for (const [index, scenes] of this.pages.entries()) {
        const { url, visitor } = scenes[0]!;
        site.settings = this.settingsWith();
        const { body } = await site.fetch(await site.through(), url, visitor);
        if (passed.get(index)?.equals(body)) continue;

        // A trust that is wrong has to go before any pass is blamed.
        const isTrusting = site.settings.move.trust.length > this.base.move.trust.length;
        const proven = new Set<Remedy>(
          isTrusting ? [{ pass: 'move', patch: { 'move.trust': [] } }] : [],
        );
        progress.expect({ compare: this.pages.length - index });
        progress.begin('compare', `[${index + 1}/${this.pages.length}] Comparing ${url.href}`);
        const { patches, looks } = await lookAt(this.stage, await this.sites.explain(url), scenes, {
          withPictures: false,
          proven,
          progress,
        });
        if (patches.length === 0) {
          passed.set(index, body);
          continue;
        }
        isMended = false;
        const [change] = changesOf(looks.differences);
        const difference = `${url.pathname} differed in ${change?.subject}: ${change?.what}`;
        for (const patch of round === maxRounds ? [bypassOf(url)] : patches)
          this.apply(patch, difference.slice(0, 200));
      }
    }
  }

  private apply(patch: Patch, difference: string): void {
    const { kept, refused } = this;
    const undone = kept.findIndex((one) =>
      Object.keys(patch).some(
        (name) => name in one.patch && /^(move\.trust|\w+\.enabled)$/.test(name),
      ),
    );
    if (undone < 0) kept.push({ patch, note: `Without this, ${difference}.` });
    else refused.push(`${kept.splice(undone, 1)[0]!.note} But ${difference}.`);
  }
}
