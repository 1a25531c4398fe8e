/** Finds the page's stylesheets, and decides which of them no pass may touch. */
import { parseNow } from '../../css/read.js';
import type { Sheet } from '../../css/sheet.js';
import { decodeSource } from '../../html/page-text.js';
import { attribute, type Element } from '../../html/page.js';
import { memoized } from '../../memoized.js';
import type { SheetReason } from '../../reasons.js';
import { type Scanned, type Slot, urlOf } from '../plan/gathered.js';
import { isListed } from '../plan/listed.js';
import { sourceOf } from '../plan/sheets/slot-css.js';
import { cachedByText } from '../plan/text-cache.js';

/** Facts can be changed only while their page is being gathered. */
export type Open<Facts> = { -readonly [Key in keyof Facts]: Facts[Key] };

/** A style element is read while the visitor waits, so larger ones count as unknown. */
export const maxInlineStyleBytes = 128 * 1024;

export function findSlots(scanned: Scanned): Open<Slot>[] {
  return scanned.page.elements.filter(isStylesheet).map((element) => {
    const id = attribute(element, 'id');
    const media = attribute(element, 'media')?.trim().toLowerCase() ?? '';
    const isLink = element.name === 'link';
    const slot: Open<Slot> = {
      element,
      id,
      handle: id && /^(.+?)(-inline|-rtl)?-css$/.exec(id)?.[1],
      url: isLink ? urlOf(scanned, element, 'href') : undefined,
      media: media === 'all' ? '' : media,
      place: 'served',
      at: element.start,
      sheet: isLink ? undefined : readStyle(scanned, element),
      provisional: undefined,
      followed: undefined,
      fixed: undefined,
      tied: undefined,
      cause: undefined,
    };
    slot.fixed = whyFixed(scanned, slot);
    return slot;
  });
}

const readerFor = memoized((encoding: string | undefined) =>
  cachedByText(1024 * 1024, (text) => {
    if (!encoding && /[^\0-\x7f]/.test(text)) return { sheet: null };
    return { sheet: parseNow(decodeSource(text, encoding), { ascii: encoding !== 'utf-8' }) };
  }),
);

function readStyle(scanned: Scanned, element: Element): Sheet | undefined {
  const source = sourceOf(scanned, { element });
  if (source.length > maxInlineStyleBytes) return undefined;
  // In SVG the text is markup, with character references and CDATA sections.
  if (element.context === 'foreign' && /[&<]/.test(source)) return undefined;
  return readerFor(scanned.page.encoding)(source).sheet ?? undefined;
}

function relations(element: Element): string[] {
  return (attribute(element, 'rel') ?? '').toLowerCase().split(/[\t\n\f\r ]+/);
}

function hasHandler(element: Element): boolean {
  return element.attributes.some(({ name }) => name.startsWith('on'));
}

export function isStylesheet(element: Element): boolean {
  if (element.context === 'template') return false;
  if (element.name !== 'link') return element.name === 'style';
  // A preload that turns itself into a stylesheet has a place in the cascade too.
  const becomesOne = attribute(element, 'as') === 'style' && hasHandler(element);
  return becomesOne || relations(element).includes('stylesheet');
}

function whyFixed(plan: Scanned, slot: Slot): SheetReason | undefined {
  const { element, url } = slot;
  const linked = element.name === 'link';
  const type = attribute(element, 'type')?.toLowerCase();
  if (element.context === 'noscript' || (type && type !== 'text/css')) return 'inert';
  if (element.context === 'foreign') return 'in-content';
  if (isListed(plan.settings.exclude, slot)) return 'excluded';
  if (hasHandler(element) || attribute(element, 'title')) return 'switchable';
  if (attribute(element, 'disabled') !== undefined) return 'switchable';
  if (linked && relations(element).includes('alternate')) return 'switchable';
  if (linked && !url) return 'inert';
  if (linked && attribute(element, 'charset')) return 'unknown-encoding';
  if (!linked && isEmpty(sourceOf(plan, slot))) return 'anchor';
  if (url && !plan.policy.allowsSheet(url, attribute(element, 'nonce'))) return 'policy';
  return undefined;
}

function isEmpty(css: string): boolean {
  for (let at = 0; at < css.length; at++) {
    if (css.startsWith('/*', at)) {
      at = css.indexOf('*/', at + 2) + 1;
      if (at === 0) return true;
    } else if (css.charCodeAt(at) > 32) return false;
  }
  return true;
}
