/** Turns fates into edits of the page, and decides nothing. */
import { type Element, marker } from '../../html/page.js';
import type { Edit, Piece } from '../../html/splice.js';
import { isDeferred } from '../plan/fates.js';
import { fateOf, lateFonts, type Plan } from '../plan/plan.js';
import { lowered } from '../plan/scripts/scripts.js';
import type { Decision } from '../decide/schedule.js';
import { gateFor, place } from './gate.js';
import { blockLoader, idleLink, linkedReference, outputOf } from './links.js';
import { elementOf, inlinedScript, watcher, written } from './markup.js';
import { openingEdits } from './opening.js';

export function render(plan: Decision): Edit[] {
  return [...openingEdits(plan), ...sheetEdits(plan), ...scriptEdits(plan), ...plan.edits];
}

function sheetEdits(plan: Plan): Edit[] {
  const edits: Edit[] = [];
  const firstCut = plan.slots.find((slot) => fateOf(plan, slot).kind === 'cut');
  for (const slot of plan.slots) {
    const { element, at } = slot;
    const output = outputOf(plan, slot);
    if (slot === firstCut) output?.unshift(blockLoader);
    if (slot.place !== 'served')
      edits.push({ start: at, end: at, pieces: output ?? elementOf(written(plan, slot)) });
    else if (output) edits.push({ start: at, end: element.end, pieces: output });
  }

  const vacated = [
    ...plan.slots.filter((slot) => slot.place === 'hoisted'),
    ...plan.dropped.filter((slot) => slot.place !== 'copy'),
  ];
  const gone = new Set(vacated.map((slot) => slot.element));
  const tailIsFree = vacated.length > 0 && canShortenTail(plan, gone);
  for (const slot of vacated) {
    const { element } = slot;
    const { start, end, parent } = element;
    const inTail = start >= plan.page.contentEnd;
    const free = parent === 'head' || (parent === 'body' && inTail && tailIsFree);
    const own = written(plan, slot);
    const isIdle = own.isFindable && fateOf(plan, slot).kind === 'dropped';
    edits.push({
      start,
      end,
      pieces: isIdle ? idleLink(own) : free ? [] : [standIn(element, inTail)],
    });
  }
  return edits;
}

function scriptEdits(plan: Decision): Edit[] {
  const edits: Edit[] = [];
  const atGate: Piece[][] = [];
  const inFooter: Edit[] = [];
  for (const script of plan.scripts) {
    const { element } = script;
    const { start, end } = element;
    const fate = fateOf(plan, script);
    if (fate.kind === 'moved') {
      atGate.push([element]);
      edits.push({ start, end, pieces: [place] });
    } else if (fate.kind === 'inlined') {
      edits.push({ start, end, pieces: inlinedScript(element, fate.text) });
    } else if (fate.kind === 'postponed') {
      const pieces = fate.isLowered ? lowered(element) : [element];
      if (fate.to !== undefined) inFooter.push({ start: fate.to, end: fate.to, pieces });
      edits.push({ start, end, pieces: fate.to === undefined ? pieces : [] });
    }
  }
  if (plan.gate !== undefined) {
    const { awaitsGate, isObserved } = plan;
    const deferred = plan.slots.filter((slot) => isDeferred(fateOf(plan, slot)));
    const awaited = new Set(deferred.flatMap((slot) => linkedReference(plan, slot) ?? []));
    const hasProvisional = deferred.some((slot) => slot.provisional);
    const hasFonts = plan.slots.some((slot) => lateFonts(plan, slot).length > 0);
    const pieces = [
      ...(plan.watcher === 'gate' ? [watcher] : []),
      ...gateFor([...awaited], atGate, { awaitsGate, hasFonts, hasProvisional, isObserved }),
    ];
    edits.push({ start: plan.gate, end: plan.gate, pieces });
  }
  return [...edits, ...inFooter];
}

/** Keeps the positions of its siblings. Selectors for the content may name its tag too. */
function standIn({ name, parent }: Element, inTail: boolean): string {
  if (parent !== 'content' || inTail) return '<template></template>';
  return name === 'link' ? `<link ${marker}="gap">` : `<style ${marker}="gap"></style>`;
}

/** Whether elements can leave the end of the body without a selector such as :last-child noticing. */
function canShortenTail(plan: Plan, gone: Set<Element>): boolean {
  const stillFollowed = plan.page.elements.some(
    (element) =>
      element.parent === 'body' && element.start >= plan.page.contentEnd && !gone.has(element),
  );
  return plan.slots.every(({ sheet: css }) => {
    if (!css) return stillFollowed;
    if (css.traits.has('counts-back')) return false;
    return stillFollowed || !css.traits.has('tests-last');
  });
}
