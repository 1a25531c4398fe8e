/** Turns fates into edits of the page, and decides nothing. No other part makes an edit. */
import { type Box, type Element, marker, type Span } from '../../html/page.js';
import type { Edit, Piece } from '../../html/splice.js';
import type { Decision, Placeholder } from '../decide/layout.js';
import type { ElementFate } from '../plan/fates.js';
import type { Slot } from '../plan/gathered.js';
import { type Addition, fateOf } from '../plan/plan.js';
import { gateFor, place } from './gate.js';
import { blockLoader, idleLink, outputOf } from './links.js';
import { elementOf, inlinedScript, lowered, printed, watcher, written } from './markup.js';
import { openingEdits } from './opening.js';

const insert = (at: number, pieces: Piece[]): Edit => ({ start: at, end: at, pieces });
const replace = ({ start, end }: Span, pieces: Piece[]): Edit => ({ start, end, pieces });

/** Insertions at one offset come out in this order. */
export function render(plan: Decision): Edit[] {
  const additions = (where: Addition['at'], offset: number): Edit[] =>
    plan.additions.flatMap(({ at, markup }) => (at === where ? insert(offset, [markup]) : []));
  return [
    ...additions('top', plan.top),
    ...openingEdits(plan),
    ...sheetEdits(plan),
    ...scriptEdits(plan),
    ...additions('end', plan.page.headEnd),
    ...[...plan.elements].flatMap(([element, fate]) => elementEdits(element, fate)),
  ];
}

function sheetEdits(plan: Decision): Edit[] {
  const edits: Edit[] = [];
  for (const slot of plan.slots) {
    const output = outputOf(plan, slot);
    if (slot === plan.blockLoaderAt) output?.unshift(blockLoader);
    if (slot.place !== 'served')
      edits.push(insert(slot.at, output ?? elementOf(written(plan, slot))));
    else if (output) edits.push(replace(slot.element, output));
  }
  for (const [slot, kind] of plan.vacated)
    edits.push(replace(slot.element, placeholder(plan, slot, kind)));
  return edits;
}

function placeholder(plan: Decision, slot: Slot, kind: Placeholder): Piece[] {
  if (kind === 'idle-link') return idleLink(written(plan, slot));
  if (kind !== 'gap') return kind === 'template' ? ['<template></template>'] : [];
  return [
    slot.element.name === 'link' ? `<link ${marker}="gap">` : `<style ${marker}="gap"></style>`,
  ];
}

function scriptEdits(plan: Decision): Edit[] {
  const edits: Edit[] = [];
  const moved: Piece[][] = [];
  const inFooter: Edit[] = [];
  for (const script of plan.scripts) {
    const { element } = script;
    const fate = fateOf(plan, script);
    if (fate.kind === 'moved') {
      moved.push([element]);
      edits.push(replace(element, [place]));
    } else if (fate.kind === 'inlined') {
      edits.push(replace(element, inlinedScript(element, fate.text)));
    } else if (fate.kind === 'postponed') {
      const pieces = fate.isLowered ? lowered(element) : [element];
      if (fate.to !== undefined) inFooter.push(insert(fate.to, pieces));
      edits.push(replace(element, fate.to === undefined ? pieces : []));
    }
  }
  if (plan.usedGate) {
    const gate = gateFor(plan.usedGate.sheets, moved, plan.usedGate);
    edits.push(insert(plan.usedGate.at, plan.watcher === 'gate' ? [watcher, ...gate] : gate));
  }
  return [...edits, ...inFooter];
}

function elementEdits(element: Box | Element, fate: ElementFate): Edit[] {
  if (fate.kind !== 'amended')
    return [replace(element, fate.kind === 'lowered' ? lowered(element) : fate.by)];
  const afterName = element.start + 1 + element.name.length;
  return fate.amendments.map(({ attributes, replace: old }) =>
    old
      ? replace(old, [printed(attributes).trimStart()])
      : insert(afterName, [printed(attributes)]),
  );
}
