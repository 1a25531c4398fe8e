/** What `convert` changes in a page. The files themselves are made in `src/images`. */

import { embed } from '../../../rewrite/browser/embed.js';
import { watchImages } from './watch-images.js';
import { embeddable } from '../../../css/syntax/minify.js';
import { marker } from '../../../html/page.js';
import type { Edit } from '../../../html/splice.js';
import type { Gathered } from '../../../rewrite/plan/gathered.js';
import { definePass } from '../../../rewrite/plan/pass.js';
import { settings } from '../settings.js';
import { coveringPictures, resizeBackground } from './background.js';
import { boxImages, unsizedImages } from './boxes.js';
import { hastenImages, postponeImages } from './lazy.js';
import { fluidImages, resizeImages } from './resize.js';

const watcher = embed('images', watchImages);

export const pass = definePass({
  name: 'convert',
  settings: settings.shape,
  deed: 'given a size or a smaller copy',
  wantsWithSheets(page, { resize, boxes }) {
    if (!mayStyle(page)) return [];
    const resizable = resize ? [...fluidImages(page), ...coveringPictures(page)] : [];
    const all = [...resizable, ...(boxes ? unsizedImages(page) : [])];
    return all.map(({ url }) => ['media', url]);
  },
  *wishes(plan, { resize, boxes, lazy, maxPixels, fileBytes }) {
    const changes = [
      ...(resize && mayStyle(plan) ? resizeImages(plan, { maxPixels, fileBytes }) : []),
      ...(resize && mayStyle(plan) ? resizeBackground(plan, { maxPixels, fileBytes }) : []),
      ...(boxes && mayStyle(plan) ? boxImages(plan) : []),
      ...(lazy ? [...postponeImages(plan), ...hastenImages(plan)] : []),
    ];
    const css = [...new Set(changes.flatMap((change) => change.css ?? []))].join('');
    const style = `<style ${marker}="images">${embeddable(css, true)}</style>`;
    const at = plan.page.headEnd;
    let { preloads } = plan;

    for (const [index, { box, attributes, hints }] of changes.entries()) {
      const inTag = box.start + 1 + box.name.length;
      const edits: Edit[] = attributes ? [{ start: inTag, end: inTag, pieces: [attributes] }] : [];
      if (css && index === 0) edits.push({ start: at, end: at, pieces: [style] });
      const isWatched = index === 0 && changes.some((one) => one.css && one.box.name === 'img');
      preloads = hints?.(preloads ?? []) ?? preloads;
      yield {
        edits,
        preloads: preloads?.length ? preloads : undefined,
        opening: isWatched ? [watcher] : undefined,
      };
    }
  },
});

/** A page that is swapped in would come without the style and the script. */
function mayStyle({ policy, base, navigatesInPlace, usesRouter }: Gathered): boolean {
  const isAllowed = policy.allowsInline('style') && policy.allowsInline('script');
  return isAllowed && !base && !navigatesInPlace && !usesRouter;
}
