/** Finds the settings for a site: each trial that is faster, less whatever shows a difference. */
import type { Settings } from '../../config/schema.js';
import { size } from '../../display/wording.js';
import { HoistwayError } from '../../errors.js';
import { Stage } from '../browser/stage.js';
import type { TrialOptions } from '../check.js';
import { lookAt, scenesOf } from '../compare/looks.js';
import type { Scene } from '../compare/observe.js';
import { joinPatches, type Patch, patched } from '../compare/patch.js';
import { bypassOf, type Remedy } from '../compare/remedies.js';
import { cannotCheck, refuseIfPassedThrough } from '../refusals.js';
import { changesOf } from '../report/changes.js';
import { distinct } from '../results.js';
import { type ImageReport, totalBytes } from '../site/images.js';
import type { Site } from '../site/site.js';
import { type Explanation, Sites } from '../site/sites.js';
import type { Speed } from '../timing/speed.js';
import { timeViews, warmImages } from '../timing/timing.js';
import { tryWorkAhead } from './ahead.js';
import { tryPageCache } from './page-cache.js';
import { remoteTrial, type Trial, trustTrial, whyLeftOut } from './trials.js';
import type { Tuning } from './tuning.js';

const [maxTimed, maxRounds] = [2, 3];

/** `home` is the site that was measured, which a redirect may have led to. */
export async function tuneSite(
  sites: Sites,
  given: URL[],
  options: TrialOptions,
): Promise<Tuning & { home: string }> {
  const scenes = new Map<string, Scene[]>();
  for (const url of given) {
    options.progress(`Fetching ${url.href}`);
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

  constructor(
    private readonly sites: Sites,
    private readonly stage: Stage,
    private readonly pages: Scene[][],
    private readonly options: TrialOptions,
  ) {
    this.site = pages[0]![0]!.site;
    this.base = this.site.settings;
  }

  async run(): Promise<Tuning> {
    if (!this.options.blockOtherHosts) await this.weigh(remoteTrial(await this.explain()));
    await this.weigh(await trustTrial(await this.explain(), (patch) => this.explain(patch)));
    if (!this.base.convert.enabled) await this.tryImages();
    if (!this.base.firstScreen.enabled) await this.tryFirstScreen();
    await this.mend();
    const { kept, refused } = this;
    const settings = this.settingsWith();
    // A mend turns the page cache off where two visitors get different pages.
    if (this.base.pageCache.enabled && !settings.pageCache.enabled) return { kept, refused };
    const firstScenes = this.pages.map(([scene]) => scene!);
    const cache = await tryPageCache(this.stage, firstScenes, settings, this.options);
    kept.push(...cache.kept);
    const { sites, stage, options } = this;
    const ahead = await tryWorkAhead(sites, stage, firstScenes, this.settingsWith(), options);
    return {
      kept: [...kept, ...ahead.kept],
      refused: [...refused, ...cache.refused, ...ahead.refused],
      remedy: cache.remedy,
    };
  }

  private settingsWith(patch: Patch = {}): Settings {
    return patched(this.base, joinPatches([...this.kept.map((one) => one.patch), patch]));
  }

  private async explain(patch?: Patch): Promise<Explanation[]> {
    this.site.settings = this.settingsWith(patch);
    const all = [];
    for (const [scene] of this.pages) all.push(await this.sites.explain(scene!.url));
    return all;
  }

  /** Keeps a trial if no page paints later, and either one paints sooner or it has a `saving` in bytes. */
  private async weigh(trial: Trial | undefined, saving?: string): Promise<void> {
    if (!trial) return;
    const { site, stage } = this;
    const { subject, patch } = trial;
    const targets: [string, string] = [
      await site.through(this.settingsWith()),
      await site.through(this.settingsWith(patch)),
    ];
    const [told, verdicts] = [[] as string[], [] as Speed['verdict'][]];
    for (const index of trial.pages.slice(0, maxTimed)) {
      const scene = this.pages[index]![0]!;
      this.options.progress(`Timing ${scene.url.pathname}: ${subject}`);
      const timed = await timeViews(stage, scene, targets, false).catch(() => undefined);
      if (!timed) continue;
      const { before, after, speed, firstSpeed } = timed;
      verdicts.push(speed.verdict, firstSpeed.verdict);
      told.push(
        `on ${scene.url.pathname} FCP ${before.timing.fcp} to ${after.timing.fcp} ms, LCP ${before.timing.lcp} to ${after.timing.lcp} ms`,
      );
    }
    const measured = [...told, saving].filter(Boolean).join('; ');
    const note = `${subject}${measured && `: ${measured}`}.`;
    const why = whyLeftOut(verdicts, saving !== undefined);
    if (why) this.refused.push(`${note} ${why}`);
    else this.kept.push({ patch, note });
  }

  private async tryFirstScreen(): Promise<void> {
    const patch = { 'firstScreen.enabled': true };
    const subject = 'Measuring the first screen';
    this.options.progress(subject);
    const proxy = await this.site.through(this.settingsWith(patch));
    const pages = this.pages.slice(0, maxTimed);
    for (const [scene] of pages) await warmImages(this.stage, scene!, proxy);
    await this.weigh({ subject, patch, pages: [...pages.keys()] });
  }

  private async tryImages(): Promise<void> {
    const patch = { 'convert.enabled': true };
    const subject = 'Converting images';
    this.options.progress(subject);
    const proxy = await this.site.through(this.settingsWith(patch)).catch((error: Error) => {
      if (!(error instanceof HoistwayError)) throw error;
      this.refused.push(`${subject}: ${error.message}`);
    });
    if (!proxy) return;

    const pages = this.pages.slice(0, maxTimed);
    const images: ImageReport[] = [];
    for (const [scene] of pages) images.push(...(await warmImages(this.stage, scene!, proxy)));
    const from = totalBytes(distinct(images), 'bytes');
    const to = totalBytes(distinct(images), 'sentBytes');
    if (to >= 0.9 * from)
      return void this.refused.push(
        `${subject}: these pages have none that would be much smaller.`,
      );
    await this.weigh(
      { subject, patch, pages: [...pages.keys()] },
      `their images take ${size(to)} in place of ${size(from)}`,
    );
  }

  /** Compares every page, and again whichever a mend has changed. */
  private async mend(): Promise<void> {
    const { site, options } = this;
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
        const progress = (step: string): void =>
          options.progress(`[${index + 1}/${this.pages.length}] Comparing ${url.href}`, step);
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
