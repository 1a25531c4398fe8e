/**
 * A relative URL in a sheet resolves against the sheet, so it has to be rewritten when the CSS
 * leaves its file. https://drafts.csswg.org/css-values/#relative-urls
 */
import { type CSSToken, TokenType } from '@csstools/css-tokenizer';
import { quoted } from './minify.js';
import { valueOf } from './statements.js';

/** Where a linked sheet came from, and the page that it is read for. */
export interface Location {
  sheet: URL;
  page: URL;
  /** Collects the references that were resolved. A reading depends on its location only by these. */
  references?: Set<string>;
}

const takesUrlString = /^(url|src|image|(-webkit-)?image-set)$/i;

/** The URL tokens, and the strings that are URLs. */
export function urlTokens(tokens: CSSToken[]): CSSToken[] {
  const found: CSSToken[] = [];
  const calls: string[] = [];
  for (const token of tokens) {
    const type = token[0];
    if (type === TokenType.URL) found.push(token);
    else if (type === TokenType.Function || type === TokenType.OpenParen) {
      calls.push(valueOf(token));
    } else if (type === TokenType.CloseParen) calls.pop();
    else if (type === TokenType.String && takesUrlString.test(calls.at(-1) ?? '')) {
      found.push(token);
    }
  }
  return found;
}

/** Whether the URL means something else in another file. */
export function isRelative(reference: string): boolean {
  return !/^[\0- ]*($|#|[a-z][a-z\d+.-]*:(?<!^https?:)|https?:\/\/)/i.test(reference);
}

/**
 * The shortest reference that means `url` anywhere on the page's site. Leaving out the scheme and
 * host keeps it right when a proxy in front has hidden the public ones.
 */
export function referenceTo(url: URL, page: URL): string {
  if (url.protocol !== page.protocol || url.username || url.password) return url.href;
  const local = url.host === page.host && !url.pathname.startsWith('//');
  return url.href.slice(local ? url.origin.length : url.protocol.length);
}

export function rebased(reference: string, { sheet, page }: Location): string {
  const url = URL.parse(reference, sheet.href);
  return url ? referenceTo(url, page) : reference;
}

/** Rewrites the token in place. */
export function rebase(token: CSSToken, location: Location): void {
  const reference = valueOf(token);
  if (!isRelative(reference)) return;
  location.references?.add(reference);
  const value = rebased(reference, location);
  if (value === reference) return;
  token[4] = { value };
  if (token[0] === TokenType.String) token[1] = quoted(value);
  else token[1] = `url(${/["'()\\\s]/.test(value) ? quoted(value) : value})`;
}
