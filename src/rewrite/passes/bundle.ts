/** Joins neighbouring links that remain into one file, which any replica can rebuild. */
import {
  bundlePath,
  canBeBundled,
  contentName,
  maxParts,
  maxReferenceLength,
} from '../../assets/bundle-url.js';
import { isJoinable } from '../../assets/bundle.js';
import { referenceTo } from '../../css/syntax/urls.js';
import { off } from '../../settings/shapes.js';
import type { Slot } from '../plan/gathered.js';
import { definePass } from '../plan/pass.js';
import { crossesPolicy, isInHead } from '../plan/places.js';
import { fateOf, isOpen, type Plan, type Wish } from '../plan/plan.js';
import { styleAdders } from '../plan/scripts/mentions.js';

/** A link with any other attribute may mean something to a script, or be fetched another way. */
const ordinary = new Set(['rel', 'href', 'id', 'media', 'type']);

export const bundle = definePass({
  name: 'bundle',
  settings: { enabled: off },
  deed: 'joined into a bundle',
  *wishes(plan) {
    // The browser would download the same CSS again, in the bundles of the finished page.
    if (plan.isPending) return;
    for (const group of findGroups(plan)) if (group.length > 1) yield* join(plan, group);
  },
});

function referenceOf(plan: Plan, { url }: Slot): string {
  return url ? referenceTo(url, plan.url) : '';
}

function findGroups(plan: Plan): Slot[][] {
  const groups: Slot[][] = [];
  let group: Slot[] = [];
  for (const slot of plan.slots) {
    const previous = group.at(-1);
    if (!isEligible(plan, slot)) group = [];
    else if (previous && areAlike(plan, previous, slot) && fits(plan, [...group, slot]))
      group.push(slot);
    else groups.push((group = [slot]));
  }
  return groups;
}

function isEligible(plan: Plan, slot: Slot): boolean {
  const { sheet, element } = slot;
  if (!slot.url || !sheet || slot.fixed || slot.tied || slot.place === 'copy') return false;
  if (!isOpen(plan, slot) && fateOf(plan, slot).kind !== 'deferred') return false;
  if (slot.followed?.fonts.length || !isInHead(slot) || !isJoinable(sheet)) return false;
  // The router tells sheets apart by their URLs, across pages that it may get unrewritten.
  if (plan.usesRouter) return false;
  return (
    element.attributes.every(({ name }) => ordinary.has(name)) &&
    canBeBundled(referenceOf(plan, slot))
  );
}

function areAlike(plan: Plan, first: Slot, second: Slot): boolean {
  const [from, to] = [first.at, second.at];
  const between = (at: number): boolean => at >= from && at < to;
  // A script between them may add a style there, or need the first.
  const scripted = plan.scripts.some(
    ({ element, timing }) => timing === 'blocking' && between(element.start),
  );
  return (
    first.media === second.media &&
    fateOf(plan, first).kind === fateOf(plan, second).kind &&
    !scripted &&
    !styleAdders(plan).some(between) &&
    !crossesPolicy(plan, from, to)
  );
}

function fits(plan: Plan, group: Slot[]): boolean {
  const bytes = group.reduce((sum, slot) => sum + (slot.sheet?.bytes.length ?? 0), 0);
  const length = group.reduce((sum, slot) => sum + referenceOf(plan, slot).length + 1, 0);
  return (
    group.length <= maxParts &&
    length <= maxReferenceLength &&
    bytes <= plan.settings.limits.sheetBytes
  );
}

function* join(plan: Plan, group: Slot[]): Iterable<Wish> {
  const path = bundlePath({
    content: contentName(group.flatMap((slot) => slot.sheet ?? [])),
    encoding: plan.page.encoding,
    references: group.map((slot) => referenceOf(plan, slot)),
  });
  if (!plan.policy.allowsSheet(new URL(path, plan.url))) return;
  for (const slot of group) {
    const fate = fateOf(plan, slot);
    const standIn = fate.kind === 'deferred' ? fate.standIn : undefined;
    // The file goes in the last slot, after every stand-in for its parts.
    const own = slot === group.at(-1) ? path : undefined;
    const { reason, cause } = plan.verdicts.get(slot) ?? {};
    yield { for: slot, fate: { kind: 'bundled', path: own, standIn }, reason, cause };
  }
}
