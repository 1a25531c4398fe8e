/** Preloads the picture or the font of each screen's largest paint. */
import { attribute } from '../../../html/page.js';
import {
  canPreload,
  forShownImage,
  isPlaceholder,
  lazyMarkOf,
  namesOtherHost,
} from '../../../rewrite/plan/images/preloads.js';
import type { Hint, Plan, Wish } from '../../../rewrite/plan/plan.js';
import type { NamedFile } from './files.js';
import type { View } from './views.js';

export function* preloadLargest(plan: Plan, views: View[]): Iterable<Wish> {
  if (!canPreload(plan)) return;
  let preloads: Hint[] = [];
  for (const file of new Set(views.flatMap(({ largest }) => largest ?? []))) {
    const [first, second] = views.filter(({ largest }) => largest === file);
    const hints = hintsFor(plan, file).map((hint) => ({
      rel: 'preload',
      ...hint,
      media:
        [second ? '' : first!.screen.media, hint.media].filter(Boolean).join(' and ') || undefined,
    }));
    if (hints.length === 0) continue;
    preloads = [...preloads, ...hints];
    const { box, use } = file;
    const lazy = use === 'image' && lazyMarkOf(box!);
    const amendments = lazy ? [{ attributes: {}, replace: lazy }] : [];
    yield {
      element: box && [box, { kind: 'amended', amendments }],
      preloads,
    };
  }
}

function hintsFor(plan: Plan, { use, box, url, reference, isScripted }: NamedFile): Hint[] {
  if (use === 'frame') return [];
  if (use === 'font') {
    const isOwn = url.origin === plan.url.origin;
    return isOwn ? [{ as: 'font', href: reference, crossorigin: 'anonymous' }] : [];
  }
  const tag = use === 'image' ? box : undefined;
  const files = tag ? (forShownImage(plan, tag, () => true) ?? []) : [{ href: reference }];
  // A consent tool may hold back another host's file, unless the parser asks for it anyway.
  const isFetchedAnyway =
    tag && !isScripted && !isPlaceholder(tag) && attribute(tag, 'loading') === undefined;
  if (!isFetchedAnyway && namesOtherHost(plan, files)) return [];
  return files.map((file) => ({ as: 'image', ...file, fetchpriority: 'high' }));
}
