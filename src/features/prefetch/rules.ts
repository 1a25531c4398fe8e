/** The speculation rules. https://html.spec.whatwg.org/multipage/speculative-loading.html */
import { z } from 'zod';
import { readJson } from '../../json.js';

/** A browser names it in `Sec-Speculation-Tags`. One that is too old for tags drops the whole rule. */
export const tag = 'hoistway';

/**
 * The links that are not being pressed, while something else is. Chromium keeps a prefetch for five
 * minutes, even if a script has since set a cookie, as for consent. But it drops one once no rule
 * matches its link. So no rule matches these, and any click or tap elsewhere ends all prefetches.
 */
const leftBehind = ':root:active a:not(:active)';

/** Chromium notices a change of `:active` only where a stylesheet asks about it. This can match nothing. */
export const pressCss = `* ${leftBehind}{top:0}`;

const optedOut = 'area,[rel~=nofollow],[download],.no-prefetch,.no-prefetch *';
const neverStored = ['/*\\?(.+)', '/*.php', '{*}/wp-(admin|content|includes|json)/*'];

/** Rules of any other shape, as for prerendering, are a choice of the site's that is not added to. */
const ownShape = z.strictObject({
  prefetch: z.array(
    z.union([
      z.looseObject({ urls: z.array(z.unknown()) }),
      z.looseObject({ where: z.looseObject({}), eagerness: z.literal('conservative').optional() }),
    ]),
  ),
});

export type Rules = { prefetch: Record<string, unknown>[] };

export const readRules = (text: string): Rules | undefined =>
  ownShape.safeParse(readJson(text)).data;

export const coversLinks = ({ prefetch }: Rules): boolean => prefetch.some(({ where }) => where);

/** A setting's `*` means what a URL pattern's does, and nothing else in it is special. */
const asUrlPattern = (path: string): object => ({
  pathname: path.replace(/\*+/g, '*').replace(/[\\:?+(){}]/g, '\\$&'),
});

/** Hoistway's rule for the links that `within` covers. `excluded` are patterns of paths. */
export function hoverRule(excluded: string[], within: Record<string, unknown> = {}): object {
  const and = [
    ...(within.where ? [within.where] : []),
    { href_matches: '/*' },
    { not: { href_matches: [...neverStored, ...excluded.map(asUrlPattern)] } },
    { not: { selector_matches: `${optedOut},${leftBehind}` } },
  ];
  return { ...within, tag, eagerness: 'moderate', where: { and } };
}

/** The site's rules, each with one of Hoistway's beside it. Its own let go of a link too, or the prefetch would stay. */
export function withHoverRules({ prefetch }: Rules, excluded: string[]): object[] {
  return prefetch.flatMap((rule) => {
    if (!rule.where) return [rule];
    const where = { and: [rule.where, { not: { selector_matches: leftBehind } }] };
    return [{ ...rule, where }, hoverRule(excluded, rule)];
  });
}

/** As the text of a script element, in any encoding. */
export function printRules(prefetch: object[]): string {
  const escaped = (character: string): string =>
    `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return JSON.stringify({ prefetch }).replace(/[<\x7f-\uffff]/g, escaped);
}
