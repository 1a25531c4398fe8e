/** The declarations that say whether an element shows, how large it is, and what is behind it. */
import { isTraversal, type Selector, SelectorType } from 'css-what';
import { LRUCache } from 'lru-cache';
import { parseSelectors, specificityOf } from './selectors/match.js';
import type { Rule, Sheet } from './sheet.js';

/** `hidden` and `picture` are the few declarations of `display` and `background` worth a look. */
const aspects = {
  display: /^display:/,
  hidden: /^display:none/,
  background: /^background(-image)?:/,
  picture: /^background(-image)?:.*url\(/is,
  height: /^(--)?(min-)?height:/,
  /** These two are asked for one property at a time. */
  extent:
    /^((min-)?(height|block-size)|aspect-ratio|position|padding(-top|-bottom|-block[a-z-]*)?):/,
  variable: /^--/,
  width: /^width:/,
  maxWidth: /^max-width:/,
  backgroundSize: /^background(-size)?:/,
  /** The picture is not scaled to the element's own box. */
  unscaled: /^(background(-attachment)?:(.* )?fixed\b|object-fit:(none|scale-down))/,
  limit: /^(min|max)-(height|block-size):/,
  /** What sets a box's height apart from its content's ratio. Resets do not count. */
  shape:
    /^(height|block-size|aspect-ratio|padding[a-z-]*|border(-(top|right|bottom|left|(block|inline)(-start|-end)?))?(-width|-style)?):(?!(auto|none|0(px)?)( ?!important)?;?$)/,
};

export type Aspect = keyof typeof aspects;

export interface VisualRule {
  selector: Selector[];
  /** A class, id or tag that the element itself must have, or `''`. */
  key: string;
  /** The classes and ids that the element or those around it must have. */
  needs: string[];
  /** It names `html` or `:root`. */
  isRooted: boolean;
  property: string;
  value: string;
  /** The media queries that all have to match. */
  media: string[];
  /** It is in a layer, nested in another, or under another kind of condition. */
  isConditional: boolean;
  /** Of two, the one that is greater at the first difference wins. */
  rank: number[];
}

/** A rule, and which of the page's sheets has it. `placed` joins the two. */
export interface Entry {
  rule: VisualRule;
  place: number;
  media: string;
}

/** By the rule's key. */
export type VisualIndex = Map<string, Entry[]>;

export interface PlacedSheet {
  css: Sheet;
  media: string;
}

/** Each `&` repeats the selector around it, so nesting can multiply the length. */
const maxNestedSelector = 2000;
const indexes = new LRUCache<string, VisualIndex>({
  maxSize: 40_000,
  sizeCalculation: (index) => [...index.values()].reduce((sum, { length }) => sum + length, 50),
});
const ofSheet = new WeakMap<Rule[], Partial<Record<Aspect, VisualRule[]>>>();

/** Gives the index of each aspect, for sheets in cascade order. */
export function visualIndexes(sheets: PlacedSheet[]): (aspect: Aspect) => VisualIndex {
  const key = sheets.map(({ css, media }) => css.hash + media).join('\n');
  const found: Partial<Record<Aspect, VisualIndex>> = {};
  function build(aspect: Aspect): VisualIndex {
    const index: VisualIndex = new Map();
    for (const [place, { css, media }] of sheets.entries()) {
      for (const rule of visualRules(css, aspect)) {
        const others = index.get(rule.key);
        if (others) others.push({ rule, place, media });
        else index.set(rule.key, [{ rule, place, media }]);
      }
    }
    indexes.set(aspect + key, index);
    return index;
  }
  return (aspect) => (found[aspect] ??= indexes.get(aspect + key) ?? build(aspect));
}

/** A rule's media and rank in the page. Few rules ever match, so this is left until one does. */
export function placed({ rule, place, media }: Entry): Pick<VisualRule, 'media' | 'rank'> {
  return { media: media ? [media, ...rule.media] : rule.media, rank: rule.rank.with(3, place) };
}

export function visualRules({ rules, text }: Sheet, aspect: Aspect): VisualRule[] {
  const known = ofSheet.get(rules) ?? {};
  if (known[aspect]) return known[aspect];
  const found: VisualRule[] = [];
  ofSheet.set(rules, { ...known, [aspect]: found });

  function add(rule: Rule, media: string[], isConditional: boolean, outer: string): void {
    const prelude = text.slice(rule.start, rule.bodyStart - 1);
    if (rule.keyword.endsWith('keyframes') || /^@media (only )?print\b[^,]*$/.test(prelude)) return;
    if (rule.keyword === 'media') media = [...media, prelude.slice(6).trim()];
    else if (rule.keyword || outer) isConditional = true;
    if (!rule.keyword && outer.length * prelude.split('&').length > maxNestedSelector) return;
    const whole = prelude.includes('&') ? prelude : `& ${prelude}`;
    const list = rule.keyword ? outer : outer ? whole.split('&').join(`:is(${outer})`) : prelude;
    for (const inner of rule.rules) add(inner, media, isConditional, list);
    for (const { property, start, end } of rule.declarations) {
      if (!aspects[aspect].test(text.slice(start, end))) continue;
      const [value = '', priority] = text
        .slice(start + property.length + 1, end)
        .split(/ ?!(?=important)/);
      for (const selector of parseSelectors(list)) {
        const rank = [Number(priority !== undefined), 0, specificityOf(selector), 0, start];
        const hasSiblings = selector.some(
          ({ type }) => type === SelectorType.Adjacent || type === SelectorType.Sibling,
        );
        const isRooted = selector.some((part) => 'name' in part && /^(html|root)$/.test(part.name));
        const needs = hasSiblings || isRooted ? [] : selector.flatMap(classOrId);
        const key = keyOf(selector);
        found.push({ selector, key, needs, isRooted, property, value, media, isConditional, rank });
      }
    }
  }
  for (const rule of rules) add(rule, [], false, '');
  return found;
}

function classOrId(part: Selector): string[] {
  const isName = part.type === SelectorType.Attribute && part.ignoreCase === 'quirks';
  return isName ? [(part.name === 'id' ? '#' : '.') + part.value.toLowerCase()] : [];
}

function keyOf(selector: Selector[]): string {
  const subject = selector.slice(selector.findLastIndex(isTraversal) + 1);
  const tag = subject.find((part) => part.type === SelectorType.Tag);
  return subject.flatMap(classOrId).at(-1) ?? tag?.name.toLowerCase() ?? '';
}
