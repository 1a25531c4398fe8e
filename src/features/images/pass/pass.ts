/** What `convert` changes in a page. The files themselves are made in `../copies`. */
import { embeddable } from '../../../css/syntax/minify.js';
import { marker } from '../../../html/page.js';
import { embed } from '../../../rewrite/browser/embed.js';
import { type Gathered, perPage } from '../../../rewrite/plan/gathered.js';
import { giveBoxes, mayStyle, unsizedAmong } from '../../../rewrite/plan/images/boxes.js';
import { definePass } from '../../../rewrite/plan/pass.js';
import type { Addition } from '../../../rewrite/plan/plan.js';
import { settings } from '../settings.js';
import { coveringPictures, resizeBackground } from './background.js';
import { farImagesOf, hastenImages, postponeFrames, postponeImages } from './lazy.js';
import { imagesOf } from './pictures.js';
import { fluidImages, resizeImages } from './resize.js';
import { watchImages } from './watch-images.js';

const watcher = embed('images', watchImages);

/** Each image costs the origin a request. */
const unsizedImages = perPage((page: Gathered) => unsizedAmong(page, imagesOf(page)).slice(0, 32));

export const pass = definePass({
  name: 'convert',
  settings: settings.shape,
  deed: 'given a size or a smaller copy',
  runs: { stage: 'finishing' },
  needs: {
    kind: 'media',
    knownFrom: 'sheets',
    urls(page, { resize, boxes, lazy }) {
      const resizable =
        resize && mayStyle(page) ? [...fluidImages(page), ...coveringPictures(page)] : [];
      const unsized =
        boxes && mayStyle(page) ? unsizedImages(page).flatMap(({ choices }) => choices) : [];
      return [...resizable, ...unsized, ...(lazy ? farImagesOf(page) : [])].map(({ url }) => url);
    },
  },
  *wishes(plan, own) {
    const { resize, boxes, lazy } = own;
    if (boxes && mayStyle(plan)) yield* giveBoxes(plan, unsizedImages(plan));
    const changes = [
      ...(resize && mayStyle(plan) ? resizeImages(plan, own) : []),
      ...(resize && mayStyle(plan) ? resizeBackground(plan, own) : []),
      ...(lazy ? [...postponeImages(plan), ...postponeFrames(plan), ...hastenImages(plan)] : []),
    ];
    const css = [...new Set(changes.flatMap((change) => change.css ?? []))].join('');
    const style = `<style ${marker}="images">${embeddable(css, true)}</style>`;
    const additions: Addition[] = css ? [{ at: 'end', markup: style }] : [];
    if (changes.some((one) => one.css && one.box.name === 'img'))
      additions.push({ at: 'opening', markup: watcher });
    let { preloads } = plan;

    for (const [index, { box, attributes, hints }] of changes.entries()) {
      preloads = hints?.(preloads ?? []) ?? preloads;
      yield {
        element: attributes && [box, { kind: 'amended', amendments: [{ attributes }] }],
        additions: index === 0 ? additions : [],
        preloads: preloads?.length ? preloads : undefined,
      };
    }
  },
});
