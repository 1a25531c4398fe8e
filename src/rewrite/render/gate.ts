/**
 * The gate's markup. An import under a media query that never matches holds the parser until the
 * deferred sheets are in, without holding back the paint of what came before. The moved scripts
 * follow. Each part then takes itself out of the body.
 */
import { embeddable, quoted } from '../../css/syntax/minify.js';
import { marker } from '../../html/page.js';
import type { Piece } from '../../html/splice.js';
import { awaitFonts } from '../browser/await-fonts.js';
import { dropProvisional } from '../browser/drop-provisional.js';
import { embed } from '../browser/embed.js';
import { keepPlaces } from '../browser/keep-places.js';
import { openGate } from '../browser/open-gate.js';
import { putBack } from '../browser/put-back.js';
import { scriptAfter } from '../browser/script-after.js';
import { neverMatches } from './markup.js';

const opener = embed('defer', openGate);
const fontWaiter = embed('fonts', awaitFonts);
const dropper = embed('defer', dropProvisional);
const keeper = embed('move', keepPlaces, { given: scriptAfter });
const returner = embed('move', putBack, { given: scriptAfter });
const observedReturner = embed('observed', putBack, { given: scriptAfter });

/** Keeps a moved script's place in the head, and precedes it in the body. */
export const place = `<template ${marker}="move"></template>`;

/** The id of the gate's first element, where the first paint waits for it. */
export const gateId = 'hoistway-gate';

export function gateFor(
  references: string[],
  scripts: Piece[][] = [],
  { holdsPaint = false, hasFonts = false, hasProvisional = false, isObserved = false } = {},
): Piece[] {
  const id = holdsPaint ? ` id="${gateId}"` : '';
  const imports = references.map((reference) => `@import ${quoted(reference)} ${neverMatches};`);
  const style = `<style ${marker}="gate"${id}>${embeddable(imports.join(''), true)}</style>`;
  const start = references.length > 0 ? place : place.replace('>', `${id}>`);
  const marked = scripts.flatMap((script, index) => [index === 0 ? start : place, ...script]);
  return [
    ...(hasFonts ? [fontWaiter] : []),
    ...(references.length > 0 ? [style] : []),
    ...(references.length > 0 || hasFonts ? [opener] : []),
    ...(hasProvisional ? [dropper] : []),
    ...(scripts.length > 0 ? [keeper, ...marked, isObserved ? observedReturner : returner] : []),
  ];
}
