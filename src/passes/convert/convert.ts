/** What `convert` changes in a page. The files themselves are made in `src/images`. */

import { z } from 'zod';
import { embed } from '../../browser/embed.js';
import { watchImages } from '../../browser/watch-images.js';
import { embeddable } from '../../css/syntax/minify.js';
import { marker } from '../../html/page.js';
import type { Edit } from '../../html/splice.js';
import type { Gathered } from '../../plan/gathered.js';
import { definePass } from '../../plan/pass.js';
import { amount, off, on, time } from '../../settings/shapes.js';
import { filePath } from '../../settings/values.js';
import { coveringPictures, resizeBackground } from './background.js';
import { boxImages, unsizedImages } from './boxes.js';
import { hastenImages, postponeImages } from './lazy.js';
import { fluidImages, resizeImages } from './resize.js';

const MiB = 1024 * 1024;
const watcher = embed('images', watchImages);

export const convert = definePass({
  name: 'convert',
  settings: {
    enabled: off,
    formats: z.array(z.enum(['avif', 'webp'])).default(['avif', 'webp']),
    resize: on,
    boxes: on,
    lazy: on,
    folder: filePath.optional(),
    folderBytes: amount.min(1).default(2048 * MiB),
    maxBytes: amount.min(1).default(64 * MiB),
    fileBytes: amount.default(10 * MiB),
    maxPixels: amount.min(1).default(8_400_000),
    timeoutMs: time.min(1).default(120_000),
    queue: amount.min(1).default(1000),
    concurrency: amount.min(1).max(64).default(1),
  },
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
