/** The `css` strings of theme.json: declarations for the block, and rules in which `&` is the block. */
import { tokenize } from '@csstools/css-tokenizer';
import { grouping } from '../../css/parse.js';
import { parseNow } from '../../css/read.js';
import type { Rule } from '../../css/sheet.js';
import { fileFault } from '../../errors.js';
import { compile } from './block-style.js';
import type { Spelling } from './selectors.js';

/** Each token's text, with the depth of brackets that it stands at. */
function withDepths(css: string): { text: string; depth: number }[] {
  let depth = 0;
  return tokenize({ css }).map(([type, text]) => {
    const opens = /^([([{]-|function-)token$/.test(type);
    if (/^[)\]}]-token$/.test(type)) depth--;
    return { text, depth: opens ? depth++ : depth };
  });
}

/** Flat rules, since native nesting would give them another specificity than WordPress does. */
export function customCss(
  css: string,
  selectors: string[],
  spell: Spelling,
  place: string,
): string {
  // WordPress starts a new rule at an `&`, so people leave out the semicolon before it.
  let started = false;
  // WordPress also joins a first selector to the block's, unless a space comes before it.
  const parted = withDepths(/^[.#:[]/.test(css) ? `&${css}` : css).map(({ text, depth }) => {
    if (depth > 0) return text;
    const starts = text === '&' && !started;
    started = starts || (started && text !== '}');
    return starts ? `;${text}` : text;
  });
  const text = compile(`a{${parted.join('')}}`, () => place);
  const slice = (start: number, end: number): string => text.slice(start, end);

  function flatten({ declarations, rules }: Rule, own: string[]): string {
    const body = declarations.map(({ start, end }) => slice(start, end)).join(';');
    const nested = rules.map((rule) => {
      const prelude = slice(rule.start, rule.bodyStart - 1);
      if (!rule.keyword) return flatten(rule, resolve(prelude, own));
      if (!grouping.has(rule.keyword)) return slice(rule.start, rule.end);
      return `${prelude}{${flatten(rule, own)}}`;
    });
    return (body && `${spell(own)}{${body}}`) + nested.join('');
  }
  // A stray } would let the rest out of the block.
  const [root, ...escaped] = parseNow(text, { ascii: true })?.rules ?? [];
  if (escaped.length > 0) throw fileFault(place, 'This } closes nothing.');
  return root ? flatten(root, selectors) : '';
}

function resolve(list: string, parents: string[]): string[] {
  const selectors: string[][] = [[]];
  for (const { text, depth } of withDepths(list)) {
    if (text === ',' && depth === 0) selectors.push([]);
    else selectors.at(-1)?.push(text);
  }
  return parents.flatMap((parent) =>
    selectors.map((tokens) => {
      const whole = tokens
        .map((text) => (text === '&' ? parent : text))
        .join('')
        .trim();
      return tokens.includes('&') ? whole : `${parent} ${whole}`;
    }),
  );
}
