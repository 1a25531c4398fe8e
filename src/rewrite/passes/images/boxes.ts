/** Holds the place of the first screen's unsized images, because an earlier paint would show them arrive. */
import { yes } from '../../../css/selectors/match.js';
import { on } from '../../../settings/shapes.js';
import { type Gathered, perPage } from '../../plan/gathered.js';
import { giveBoxes, mayStyle, type Unsized, unsizedAmong } from '../../plan/images/boxes.js';
import { desktop } from '../../plan/images/screens.js';
import { definePass } from '../../plan/pass.js';
import { cascadeOf } from '../../plan/sheets/cascade.js';

/** Each file costs the origin a request. */
const [maxLookedAt, maxImages] = [40, 6];

const firstUnsized = perPage((page: Gathered): Unsized[] => {
  if (!mayStyle(page) || !page.page.names.has('img')) return [];
  const first = page.page.boxes.filter(
    (box) => box.name === 'img' && box.textBefore < desktop.text,
  );
  return unsizedAmong(page, first.slice(0, maxLookedAt))
    .filter(({ box }) => cascadeOf(page).isHidden(box) !== yes)
    .slice(0, maxImages);
});

export const boxes = definePass({
  name: 'boxes',
  settings: { enabled: on },
  deed: 'given its size',
  needs: {
    kind: 'media',
    knownFrom: 'sheets',
    urls: (page) => firstUnsized(page).flatMap(({ choices }) => choices.map(({ url }) => url)),
  },
  *wishes(plan) {
    // A page whose first paint comes no sooner shifts as it does at the origin.
    if (Object.keys(plan.changes).length > 0) yield* giveBoxes(plan, firstUnsized(plan));
  },
});
