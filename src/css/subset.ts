/** The rules of a sheet that can match a page, as slices of its text in their own order. */
import { isMet } from './needs.js';
import { grouping, keyframesName } from './parse.js';
import { isPlain, splitList } from './plain-selectors.js';
import type { Rule, Sheet } from './sheet.js';

/**
 * A subset is followed by the whole sheet sooner or later. That leaves the cascade as it was, except
 * that an anonymous layer would be declared twice.
 */
export function canSubset(sheet: Sheet): boolean {
  return !sheet.traits.has('anonymous-layers');
}

export interface SubsetOptions {
  /** Keyframes that other CSS may use. */
  shared?: string[];
  /** Leave out large embedded fonts and images. */
  light?: boolean;
}

/** At-rules that define something stay, except `@keyframes` that only dropped rules name. */
export function subsetOf(
  sheet: Sheet,
  has: (name: string) => boolean,
  { shared = sheet.keyframes, light = false }: SubsetOptions = {},
): string {
  const heavy = light ? sheet.embedded : [];
  const subset = slices(sheet, has, new Set(), heavy);
  // Each definition is one mention.
  const unused = new Set(
    sheet.keyframes.filter((name) => {
      const definitions = sheet.keyframes.filter((other) => other === name).length;
      return (
        !shared.includes(name) &&
        !mentions(subset, name, definitions) &&
        mentions(sheet.text, name, definitions)
      );
    }),
  );
  return unused.size > 0 ? slices(sheet, has, unused, heavy) : subset;
}

function mentions(text: string, name: string, moreThan: number): boolean {
  return text.split(name, moreThan + 2).length > moreThan + 1;
}

function slices(
  sheet: Sheet,
  has: (name: string) => boolean,
  unused: Set<string>,
  heavy: string[],
): string {
  const { text } = sheet;
  const live = new Set(sheet.imports.map(({ start }) => start));

  function matching({ needs, rules, start, bodyStart, end }: Rule): string {
    const met = needs.map((need) => isMet(need, has));
    if (!met.includes(false)) return text.slice(start, end);
    if (!met.includes(true)) return '';
    // The specificity of a nested rule comes from all of its parent's selectors.
    const list = rules.length === 0 ? splitList(text.slice(start, bodyStart - 1)) : undefined;
    if (list?.length !== needs.length) return text.slice(start, end);
    const needed = list.filter((selector, index) => met[index] || !isPlain(selector));
    return needed.join(',') + text.slice(bodyStart - 1, end);
  }

  function lighten({ keyword }: Rule, css: string): string {
    for (const url of heavy) {
      if (!css.includes(url)) continue;
      // A browser would fetch the font's next source instead.
      if (keyword === 'font-face') return '';
      // An image that never loads keeps the declaration's place in the cascade.
      css = css.replaceAll(url, /^["']/.test(url) ? '"data:,"' : 'url(data:,)');
    }
    return css;
  }

  function kept(rule: Rule): string {
    // An import after other rules does nothing, but would once they were gone.
    if (rule.keyword === 'import' && !live.has(rule.start)) return '';
    if (rule.keyword && unused.has(keyframesName(text.slice(rule.start, rule.bodyStart - 1)) ?? ''))
      return '';
    if (!grouping.has(rule.keyword) || rule.bodyStart === rule.end)
      return lighten(rule, matching(rule));
    const inside = rule.rules.map(kept).join('');
    // An emptied layer still takes its place in the order of layers.
    if (inside === '' && rule.keyword !== 'layer') return '';
    return `${text.slice(rule.start, rule.bodyStart)}${inside}}`;
  }

  return sheet.rules.map(kept).join('');
}
