/** Times a trial against the settings without it. */
import type { Settings } from '../../config/schema.js';
import type { Stage } from '../browser/stage.js';
import { patched } from '../compare/patch.js';
import type { Phase } from '../progress/estimate.js';
import type { Progress } from '../progress/progress.js';
import type { ImageReport } from '../site/images.js';
import type { Arrival } from '../site/sites.js';
import { timeViews, warmImages } from '../timing/timing.js';
import { type Judged, judge, type Measure } from './judge.js';
import type { Trial } from './trials.js';

/** A gain has to show on this many pages. The others are timed to see that none paints later. */
const closelyTimed = 2;

export class Scales {
  private readonly warmed = new Map<string, ImageReport[]>();

  constructor(
    private readonly stage: Stage,
    private readonly pages: Arrival[],
    private readonly progress: Progress,
  ) {}

  /** Readies a page as earlier visitors would have, and gives what was saved on its images. */
  async warm(page: Arrival, settings: Settings): Promise<ImageReport[]> {
    if (!settings.convert.enabled && !settings.firstScreen.enabled) return [];
    const proxy = await page.site.through(settings);
    const key = `${proxy} ${page.url.href}`;
    if (!this.warmed.has(key)) this.warmed.set(key, await warmImages(this.stage, page, proxy));
    return this.warmed.get(key)!;
  }

  async weigh(phase: Phase, trial: Trial, without: Settings): Promise<Judged> {
    const measures: Measure[] = [];
    this.progress.expect({ [phase]: trial.pages.length });
    for (const index of trial.pages) {
      const page = this.pages[index]!;
      const path = page.url.pathname;
      this.progress.begin(phase, `Timing ${path}: ${trial.subject}`);
      const isClose = measures.filter(({ paints }) => paints).length < closelyTimed;
      const sides = [without, patched(without, trial.patch)];
      const paints = await this.time(page, sides, isClose).catch(() => undefined);
      measures.push({ path, paints, isClose });

      const { isKept, isLater } = judge(trial, measures);
      const timed = measures.filter((one) => one.paints).length;
      if (isLater || (timed >= closelyTimed && !isKept)) break;
    }
    return judge(trial, measures);
  }

  private async time(
    page: Arrival,
    sides: Settings[],
    isClose: boolean,
  ): Promise<Measure['paints']> {
    const targets: string[] = [];
    for (const settings of sides) {
      await this.warm(page, settings);
      targets.push(await page.site.through(settings));
    }
    const timed = await timeViews(this.stage, page, targets as [string, string], {
      aim: isClose ? 'decide' : 'rule-out-later',
    });
    const [before, after] = [timed.before.timing, timed.after.timing];
    return {
      fcp: { before: before.fcp, after: after.fcp, speed: timed.firstSpeed },
      lcp: { before: before.lcp, after: after.lcp, speed: timed.speed },
    };
  }
}
