/** What `convert` changes in a page. The files themselves are made in `../copies`. */
import { embeddable } from '../../../css/syntax/minify.js';
import { marker } from '../../../html/page.js';
import { embed } from '../../../rewrite/browser/embed.js';
import type { Gathered } from '../../../rewrite/plan/gathered.js';
import { definePass } from '../../../rewrite/plan/pass.js';
import type { Addition } from '../../../rewrite/plan/plan.js';
import { settings } from '../settings.js';
import { coveringPictures, resizeBackground } from './background.js';
import { boxImages, unsizedImages } from './boxes.js';
import { hastenImages, postponeImages } from './lazy.js';
import { fluidImages, resizeImages } from './resize.js';
import { watchImages } from './watch-images.js';

const watcher = embed('images', watchImages);

export const pass = definePass({
  name: 'convert',
  settings: settings.shape,
  deed: 'given a size or a smaller copy',
  runs: { stage: 'finishing' },
  needs: {
    kind: 'media',
    knownFrom: 'sheets',
    urls(page, { resize, boxes }) {
      if (!mayStyle(page)) return [];
      const resizable = resize ? [...fluidImages(page), ...coveringPictures(page)] : [];
      return [...resizable, ...(boxes ? unsizedImages(page) : [])].map(({ url }) => url);
    },
  },
  *wishes(plan, own) {
    const { resize, boxes, lazy } = own;
    const changes = [
      ...(resize && mayStyle(plan) ? resizeImages(plan, own) : []),
      ...(resize && mayStyle(plan) ? resizeBackground(plan, own) : []),
      ...(boxes && mayStyle(plan) ? boxImages(plan) : []),
      ...(lazy ? [...postponeImages(plan), ...hastenImages(plan)] : []),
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

/** A page that is swapped in would come without the style and the script. */
function mayStyle({ policy, base, navigatesInPlace, usesRouter }: Gathered): boolean {
  const isAllowed = policy.allowsInline('style') && policy.allowsInline('script');
  return isAllowed && !base && !navigatesInPlace && !usesRouter;
}
