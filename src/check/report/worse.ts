/** The figures that are worse through Hoistway, beyond their noise. */
import { count, size } from '../../display/wording.js';
import { distinct, isTimed, type PageResult, type TimedPage } from '../results.js';
import type { Timing } from '../timing/view.js';

export interface Worse {
  url: string;
  /** `next` is the largest paint of the page that this one links to. */
  figure: keyof Timing | 'next';
  before: number;
  after: number;
}

interface Figure {
  name: string;
  show: (value: number) => string;
  isWorse: (before: number, after: number, page: TimedPage) => boolean;
}

const ms = (value: number): string => `${count(value)} ms`;
const hasGrown = (before: number, after: number): boolean =>
  after - before >= Math.max(0.05 * before, 1024);

const figures: Record<Worse['figure'], Figure> = {
  lcp: {
    name: 'the time until the main content paints (LCP)',
    show: ms,
    isWorse: (_before, _after, { speed }) => speed.verdict === 'slower',
  },
  fcp: {
    name: 'the time until the first content paints (FCP)',
    show: ms,
    isWorse: (_before, _after, { firstSpeed }) => firstSpeed.verdict === 'slower',
  },
  cls: {
    name: 'the layout shift (CLS)',
    show: (value) => value.toFixed(2),
    // The origin's own figure varies by less between loads.
    isWorse: (before, after) => Math.round(1000 * (after - before)) >= 50,
  },
  blockingRequests: {
    name: 'the number of requests that block',
    show: count,
    isWorse: (before, after) => after > before,
  },
  blockingCssBytes: { name: 'the CSS before the first paint', show: size, isWorse: hasGrown },
  cssBytes: {
    name: 'the CSS in all',
    show: size,
    // The rules that are inlined come again in their sheets. That is how nearly every page gains.
    isWorse: (before, after, page) => hasGrown(before + page.after.timing.blockingCssBytes, after),
  },
  next: {
    name: 'the time until a next page paints',
    show: ms,
    isWorse: (_before, _after, { next }) => next?.speed.verdict === 'slower',
  },
};

export function worseIn(pages: PageResult[]): Worse[] {
  return distinct(pages.filter(isTimed)).flatMap((page) =>
    (Object.keys(figures) as Worse['figure'][]).flatMap((figure) => {
      const [before = 0, after = 0] = (['before', 'after'] as const).map((side) =>
        figure === 'next' ? page.next?.[side] : page[side].timing[figure],
      );
      const { url } = page;
      return figures[figure].isWorse(before, after, page) ? { url, figure, before, after } : [];
    }),
  );
}

/** As in "the layout shift (CLS) rises from 0.96 to 1.32". */
export function describeWorse({ figure, before, after }: Worse): string {
  const { name, show } = figures[figure];
  return `${name} rises from ${show(before)} to ${show(after)}`;
}
