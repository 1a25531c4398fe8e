/** The markup of a sheet that does not stay as it was served. */
import { escapeHtml } from '../../html/escape.js';
import { attribute, marker } from '../../html/page.js';
import type { Piece } from '../../html/splice.js';
import { connectFonts } from '../browser/connect-fonts.js';
import { embed } from '../browser/embed.js';
import { loadBlocks } from '../browser/load-blocks.js';
import type { Decision } from '../decide/layout.js';
import type { Attributes } from '../plan/fates.js';
import type { Slot } from '../plan/gathered.js';
import { fateOf, lateFonts } from '../plan/plan.js';
import {
  copyMark,
  neverMatches,
  printedAttribute,
  styleElement,
  unnamed,
  withOnly,
  type Written,
  written,
} from './markup.js';

export const blockLoader = embed('blocks', loadBlocks);
const connector = embed('fonts', connectFonts);

/** It switches itself on, so that the font need not wait for the gate. */
const onload = 'this.onload=null;this.media=this.dataset.hoistwayMedia';

/** Undefined where the element stays as it was served. */
export function outputOf(plan: Decision, slot: Slot): Piece[] | undefined {
  const own = formOf(plan, slot);
  if (!own || !slot.followed) return own;
  const bare = withOnly(written(plan, slot), (name) => name === 'media');
  // They come last, so that their faces win over those that the whole sheet imports without `swap`.
  const fonts = lateFonts(plan, slot).map((url) =>
    fontLink(plan, bare, url, { rel: 'stylesheet', href: url.href }),
  );
  return [...own, ...fonts.flat()];
}

function formOf(plan: Decision, slot: Slot): Piece[] | undefined {
  const fate = fateOf(plan, slot);
  if (fate.kind === 'stays' || fate.kind === 'dropped') return undefined;
  const own = written(plan, slot);
  const idle = own.isFindable && !own.isCopy && fate.kind !== 'deferred' ? idleLink(own) : [];
  switch (fate.kind) {
    case 'inlined':
      return [...styleElement(own, fate.css, 'inline'), ...idle];
    case 'merged':
      return styleElement(own, fate.css, 'consolidate');
    case 'cut': {
      const { css, reference, missing, added } = fate;
      const note = ` ${marker}-href="${escapeHtml(reference)}" ${marker}-missing="${missing}"`;
      const rest = added?.length ? styleElement(unnamed(own), added, 'blocks') : [];
      return [...styleElement(own, css, 'blocks', note), ...rest, ...idle];
    }
    case 'deferred':
      return [...standIn(slot, own, fate.standIn), ...lateLink(plan, own, {})];
    case 'bundled': {
      const before = [...standIn(slot, own, fate.standIn), ...idle];
      const changes = { href: fate.path, id: undefined, [`${marker}-bundle`]: '' };
      if (!fate.path) return before;
      if (fate.standIn) return [...before, ...lateLink(plan, own, changes)];
      return [...before, ...link(own, { ...changes, [marker]: 'bundle' })];
    }
    case 'font': {
      const { href } = fate.url;
      return fontLink(plan, own, fate.url, href === slot.url?.href ? {} : { href });
    }
  }
}

function standIn({ provisional }: Slot, slot: Written, css: Buffer | undefined): Piece[] {
  if (!css?.length) return [];
  if (!provisional) return styleElement(unnamed(slot), css, 'defer');
  // Without scripts nothing would take it away again.
  const scripted = Buffer.concat([Buffer.from('@media (scripting){'), css, Buffer.from('}')]);
  return styleElement(unnamed(slot), scripted, 'defer', ` ${marker}-provisional`);
}

/** A link that scripts find by its id and URL, and that no browser fetches. See `watchLinks`. */
export function idleLink(slot: Written): Piece[] {
  // Firefox's preloader heeds no type, but does heed a query that never matches.
  return link(slot, { type: 'hoistway', ...switchedOff(slot, 'idle') });
}

function switchedOff({ element }: Written, role: string): Attributes {
  return {
    [marker]: role,
    media: neverMatches,
    [`${marker}-media`]: attribute(element, 'media') ?? '',
  };
}

/** It loads without blocking, and is off until a script switches it on. */
function lateLink(plan: Decision, slot: Written, changes: Attributes): Piece[] {
  const isUrgent =
    plan.usedGate?.isUrgent && attribute(slot.element, 'fetchpriority') === undefined;
  const priority = isUrgent ? { fetchpriority: 'high', [`${marker}-urgent`]: '' } : {};
  const off = Object.assign({}, changes, switchedOff(slot, 'defer'));
  return [
    ...link(slot, Object.assign(off, copyMark(slot), priority)),
    '<noscript>',
    ...link(unnamed(slot), changes),
    '</noscript>',
  ];
}

/** This one link is all that names the service. Without scripts it applies as it is. */
function fontLink(plan: Decision, slot: Written, url: URL, changes: Attributes): Piece[] {
  const off = { ...switchedOff(slot, 'fonts'), media: '(scripting:none)', ...copyMark(slot) };
  const own = link(slot, { ...changes, ...off, fetchpriority: 'high', onload });
  return plan.connectors.includes(url) ? [...own, connector] : own;
}

/** An attribute that is changed keeps its place in the tag. Undefined takes one out. */
function link({ element }: Written, changes: Attributes): Piece[] {
  const changed = (name: string): string => printedAttribute(name, changes[name]);
  const pieces: Piece[] = ['<link'];
  for (const span of element.attributes) {
    if (Object.hasOwn(changes, span.name)) pieces.push(changed(span.name));
    else pieces.push(' ', span);
  }
  const added = Object.keys(changes).filter((name) => attribute(element, name) === undefined);
  pieces.push(`${added.map(changed).join('')}>`);
  return pieces;
}
