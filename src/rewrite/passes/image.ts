/**
 * Preloads the image that is likely the page's largest paint. A wrong guess costs the visitor a
 * download, so in doubt there is none.
 */
import { on } from '../../settings/shapes.js';
import { blockersOf } from '../plan/blockers.js';
import { desktop, isSlide, likelyPaint, phone, scriptedPicture } from '../plan/images/largest.js';
import {
  forBackground,
  forImage,
  isPlaceholder,
  mayAwaitConsent,
  mayPreload,
} from '../plan/images/preloads.js';
import { definePass } from '../plan/pass.js';
import type { Hint } from '../plan/plan.js';
import { Cascade } from '../plan/sheets/cascade.js';

export const image = definePass({
  name: 'image',
  settings: { enabled: on },
  deed: 'preloaded',
  *wishes(plan) {
    if (!mayPreload(plan)) return;
    const cascade = new Cascade(plan);
    const [box, isLargestOn, second] = likelyPaint(cascade, plan.page);
    const screens = [phone, desktop].filter(
      (one) => box && box.textBefore < one.text && isLargestOn(one),
    );
    if (!box || screens.length === 0) return;
    const files = box.name === 'img' ? forImage(plan, cascade, box) : forBackground(cascade, box);
    if (!files?.length || mayAwaitConsent(plan, cascade, box, files)) return;

    const only = screens[1] ? undefined : screens[0]!.media;
    const others = (second && forImage(plan, cascade, second)) ?? [];
    const further = second && mayAwaitConsent(plan, cascade, second, others) ? [] : others;
    const preloads = [...files, ...further].map((one): Hint => {
      const media = [only, one.media].filter(Boolean).join(' and ') || undefined;
      return { rel: 'preload', as: 'image', ...one, media, fetchpriority: 'high' };
    });
    const tag = cascade.attributesOf(box);
    const lazy = tag.attributes.find((one) => one.name === 'loading' && /^lazy$/i.test(one.value));
    // The browser finds any other image by itself, and a preload would only delay what blocks.
    const isFoundLate = box.name !== 'img' || lazy || isPlaceholder(tag);
    if (!isFoundLate && plan.settings.thrift.enabled && blockersOf(plan).length > 0) return;
    const showsAtGate =
      !!scriptedPicture(cascade, box) || (!!lazy && isSlide(box)) || further.length > 0;
    const amendments = lazy ? [{ attributes: {}, replace: lazy }] : [];
    yield { element: [box, { kind: 'amended', amendments }], preloads, showsAtGate };
  },
});
