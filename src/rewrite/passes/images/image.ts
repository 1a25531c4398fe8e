/**
 * Preloads the image that is likely the page's largest paint. A wrong guess costs the visitor a
 * download, so in doubt there is none.
 */
import { on } from '../../../settings/shapes.js';
import { blockersOf } from '../../plan/blockers.js';
import { likelyPaint } from '../../plan/images/largest.js';
import {
  forBackground,
  forImage,
  isPlaceholder,
  lazyMarkOf,
  mayAwaitConsent,
  mayPreload,
} from '../../plan/images/preloads.js';
import { desktop, phone } from '../../plan/images/screens.js';
import { definePass } from '../../plan/pass.js';
import type { Hint } from '../../plan/plan.js';
import { plannedCascadeOf } from '../../plan/sheets/cascade.js';

export const image = definePass({
  name: 'image',
  settings: { enabled: on },
  deed: 'preloaded',
  *wishes(plan) {
    const unknown = [phone, desktop].filter((one) => !plan.firstScreen?.settled.includes(one));
    if (!mayPreload(plan) || unknown.length === 0) return;
    const cascade = plannedCascadeOf(plan);
    const [box, isLargestOn] = likelyPaint(cascade, plan.page);
    const screens = unknown.filter((one) => box && box.textBefore < one.text && isLargestOn(one));
    if (!box || screens.length === 0) return;
    const files = box.name === 'img' ? forImage(plan, cascade, box) : forBackground(cascade, box);
    if (!files?.length || mayAwaitConsent(plan, cascade, box, files)) return;

    const only = screens[1] ? undefined : screens[0]!.media;
    const preloads = files.map((one): Hint => {
      const media = [only, one.media].filter(Boolean).join(' and ') || undefined;
      return { rel: 'preload', as: 'image', ...one, media, fetchpriority: 'high' };
    });
    const lazy = lazyMarkOf(box);
    // The browser finds any other image by itself, and a preload would only delay what blocks.
    const isFoundLate = box.name !== 'img' || lazy || isPlaceholder(box);
    if (!isFoundLate && plan.settings.thrift.enabled && blockersOf(plan).length > 0) return;
    const amendments = lazy && !plan.elements.has(box) ? [{ attributes: {}, replace: lazy }] : [];
    yield {
      element: [box, { kind: 'amended', amendments }],
      preloads: [...(plan.preloads ?? []), ...preloads],
    };
  },
});
