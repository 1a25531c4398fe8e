/** First views of a page over the modelled link, on two sides in turn. */
import { Stage, type Visit } from '../browser/stage.js';
import { Link, phoneNetwork } from '../network/link.js';
import { cannotCheck } from '../refusals.js';
import { convertImages, type ImageReport } from '../site/images.js';
import type { Arrival } from '../site/sites.js';
import { teach } from '../site/teach.js';
import { markToWatch } from './main-content.js';
import { isSettled, paintsLater, type Speed, speedOf } from './speed.js';
import { type Paints, type View, type Viewed, viewUntilMain, viewWhole } from './view.js';
import { readVitals, type Vitals } from './vitals.js';

export interface Timed {
  before: View;
  after: View;
  /** Of the main content, and of the first. */
  speed: Speed;
  firstSpeed: Speed;
  /** Of each side's first view. */
  vitals: [Vitals, Vitals];
}

interface TimingOptions {
  withFrames?: boolean;
  /**
   * Either aim has a second side that seems later viewed as often as may be, since a setting
   * depends on it. To rule that out, one view that is no later is enough.
   */
  aim?: 'decide' | 'rule-out-later';
}

const [minViews, maxViews] = [2, 4];

/** `targets` answer for the two sides. The times are each one's soonest: a busy machine only ever adds time. */
export async function timeViews(
  stage: Stage,
  page: Arrival,
  targets: [string, string],
  { withFrames = false, aim }: TimingOptions = {},
): Promise<Timed> {
  const { site, url } = page;
  const visit = <Result>(target: string, use: (visit: Visit) => Promise<Result>): Promise<Result> =>
    stage.visit(page, 'timedPhone', { site, target, link: new Link(phoneNetwork) }, (lent) =>
      stage.untilIdle().then(() => use(lent)),
    );

  const firsts: Viewed[] = [];
  for (const target of targets) {
    firsts.push(await visit(target, (lent) => viewWhole(stage, lent, url, withFrames)));
    if (!firsts.at(-1)!.timing.fcp) {
      const where = target === site.direct ? 'at the origin' : 'through Hoistway';
      throw cannotCheck(`It is blank ${where}, and is left out of the times.`);
    }
  }
  const mark = markToWatch(firsts.map(({ marks }) => marks));
  const views = firsts.map(({ timing }): Paints[] => (mark ? [] : [timing]));
  const speed = (key: keyof Paints): Speed => {
    const [before = [], after = []] = views.map((all) => all.map((one) => one[key]));
    return speedOf(before, after);
  };
  const least = (): number => Math.min(...views.map(({ length }) => length));
  const soonest = (side: number, key: keyof Paints): number =>
    Math.round(Math.min(...views[side]!.map((one) => one[key])));
  const isLater = (key: keyof Paints): boolean =>
    paintsLater({ before: soonest(0, key), after: soonest(1, key), speed: speed(key) });
  function isEnough(): boolean {
    if (least() === 0 || (aim && (isLater('lcp') || isLater('fcp')))) return false;
    return aim === 'rule-out-later' || (least() >= minViews && isSettled(speed('lcp')));
  }

  for (let round = least(); round < maxViews && !isEnough(); round++) {
    for (const [side, target] of targets.entries()) {
      const paints = await visit(target, (lent) =>
        viewUntilMain(lent, url, firsts[side]!.vitals, mark),
      );
      if (paints) views[side]!.push(paints);
    }
  }
  if (least() === 0) throw cannotCheck('Its main content is another on each side.');

  const [before, after] = firsts.map(({ timing: first, frames }, side): View => {
    const timing = { ...first, lcp: soonest(side, 'lcp'), fcp: soonest(side, 'fcp') };
    // The film keeps step with the times that are shown beside it.
    const pace = mark ? timing.fcp / first.fcp : timing.lcp / first.lcp;
    return { timing, frames: frames.map(({ ms, image }) => ({ ms: ms * pace, image })) };
  });
  return {
    before: before!,
    after: after!,
    speed: speed('lcp'),
    firstSpeed: speed('fcp'),
    vitals: [firsts[0]!.vitals, firsts[1]!.vitals],
  };
}

/** Has the images of a phone's view converted, as they are for all visitors but the first. */
export async function warmImages(
  stage: Stage,
  page: Arrival,
  target: string,
): Promise<ImageReport[]> {
  const { site, url, visitor } = page;
  const asked: URL[] = [];
  if (site.learns(target)) await teach(stage, page, 'timedPhone', target);
  await stage.visit(page, 'timedPhone', { site, target }, async ({ tab }) => {
    tab.on('request', (request) => asked.push(new URL(request.url())));
    await tab.goto(url.href);
    await readVitals(tab);
  });
  return convertImages(site, target, asked, visitor);
}
