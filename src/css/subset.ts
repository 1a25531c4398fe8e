/** The rules of a sheet that can match a page, as slices of its text in their own order. */
import { isMet } from './selectors/needs.js';
import { grouping, keyframesName } from './parse.js';
import { isPlain, splitList } from './selectors/plain-selectors.js';
import type { Rule, Sheet } from './sheet.js';
import type { Steps } from '../steps.js';

const rulesPerPause = 2500;

export interface SubsetOptions {
  /** Keyframes that other CSS may use. */
  shared?: string[];
  /** For the first paint: leave out print rules and large embedded files. */
  light?: boolean;
}

/**
 * A subset is followed by the whole sheet sooner or later. That leaves the cascade as it was, except
 * that an anonymous layer would be declared twice.
 */
export function canSubset(sheet: Sheet): boolean {
  return !sheet.traits.has('anonymous-layers');
}

/** At-rules that define something stay, except `@keyframes` that only dropped rules name. */
export function* subsetOf(
  sheet: Sheet,
  has: (name: string) => boolean,
  { shared = sheet.keyframes, light = false }: SubsetOptions = {},
): Steps<string> {
  const { text } = sheet;
  const live = new Set(sheet.imports.map(({ start }) => start));
  const pieces: string[] = [];
  const definitions: { name: string; piece: number }[] = [];
  const animations = { kept: new Set<string>(), dropped: new Set<string>() };
  let work = 0;

  function* add(rules: Rule[]): Steps<void> {
    for (const rule of rules) {
      if (++work % rulesPerPause === 0) yield;
      // An import after other rules does nothing, but would once they were gone.
      if (rule.keyword === 'import' && !live.has(rule.start)) continue;
      if (light && isForPrint(rule, text)) continue;
      if (!grouping.has(rule.keyword) || rule.bodyStart === rule.end) {
        addLeaf(rule);
        continue;
      }
      const opened = pieces.push(text.slice(rule.start, rule.bodyStart));
      yield* add(rule.rules);
      // An emptied layer still takes its place in the order of layers.
      if (pieces.length > opened || rule.keyword === 'layer') pieces.push('}');
      else pieces.pop();
    }
  }

  function addLeaf(rule: Rule): void {
    let css = matching(rule, text, has);
    if (light) css = lighten(rule, css, sheet.embedded);
    const name = rule.keyword && keyframesName(text.slice(rule.start, rule.bodyStart - 1));
    if (name) definitions.push({ name, piece: pieces.length });
    else if (sheet.keyframes.length > 0) {
      const source = text.slice(rule.start, rule.end);
      const words = /animation|--/.test(source) ? source.match(/[\w-]+/g) : undefined;
      for (const word of words ?? []) animations[css ? 'kept' : 'dropped'].add(word);
    }
    if (css) pieces.push(css);
  }

  yield* add(sheet.rules);
  const needed = new Set([...animations.kept, ...shared]);
  for (const { name, piece } of definitions) {
    if (
      (light || animations.dropped.has(name)) &&
      !needed.has(name) &&
      sheet.keyframes.includes(name)
    )
      pieces[piece] = '';
  }
  return pieces.join('');
}

/** A layer inside would have to keep its place. */
function isForPrint({ keyword, start, bodyStart, end }: Rule, text: string): boolean {
  if (keyword !== 'media' || !/^@media (only )?print\b[^,]*$/i.test(text.slice(start, bodyStart)))
    return false;
  return !text.slice(start, end).includes('@layer');
}

function matching(rule: Rule, text: string, has: (name: string) => boolean): string {
  const { needs, rules, start, bodyStart, end } = rule;
  const met = needs.map((need) => isMet(need, has));
  if (!met.includes(false)) return text.slice(start, end);
  if (!met.includes(true)) return '';
  // The specificity of a nested rule comes from all of its parent's selectors.
  const list = rules.length === 0 ? splitList(text.slice(start, bodyStart - 1)) : undefined;
  if (list?.length !== needs.length) return text.slice(start, end);
  const needed = list.filter((selector, index) => met[index] || !isPlain(selector));
  return needed.join(',') + text.slice(bodyStart - 1, end);
}

function lighten({ keyword }: Rule, css: string, embedded: string[]): string {
  for (const url of embedded) {
    if (!css.includes(url)) continue;
    // A browser would fetch the font's next source instead.
    if (keyword === 'font-face') return '';
    // An image that never loads keeps the declaration's place in the cascade.
    css = css.replaceAll(url, /^["']/.test(url) ? '"data:,"' : 'url(data:,)');
  }
  return css;
}
