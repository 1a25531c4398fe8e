/** Reads Cache-Control (RFC 9111 5.2) and CDN-Cache-Control (RFC 9213). */
import { type Headers, joined } from '../../../http/headers.js';

/** Each name in lower case, with every value that it was given. A bare name has an empty value. */
export type Directives = ReadonlyMap<string, readonly string[]>;

/** A semicolon or a space also ends a directive, so that a mistyped list hides no `private`. */
const directive = /([^\s,;="]+)(?:\s*=\s*(?:"((?:\\.|[^"\\])*)"|([^\s,;]*)))?/g;

export function directivesIn(header: Headers[string]): Directives {
  const found = new Map<string, string[]>();
  const text = joined(header)?.toLowerCase() ?? '';
  for (const [, name = '', quoted, bare] of text.matchAll(directive))
    found.set(name, [...(found.get(name) ?? []), quoted ?? bare ?? '']);
  return found;
}

/** Of several values the shortest counts, and one that is no whole number counts as 0 (4.2.1). */
export function durationMs(directives: Directives, name: string): number | undefined {
  const values = directives.get(name)?.map((value) => (/^\d+$/.test(value) ? Number(value) : 0));
  return values && Math.min(...values) * 1000;
}

/** A dictionary of RFC 8941 3.2, with only the kinds of value that directives have. */
const key = String.raw`[a-z*][a-z\d_.*-]*`;
const item = String.raw`(?:-?\d{1,15}(?:\.\d{1,3})?|"(?:\\["\\]|[^"\\])*"|[A-Za-z*][\w!#$%&'*+.^|~:/-]*|\?[01])`;
const member = String.raw`(?:(?:max-age|s-maxage)=\d{1,15}|(?!max-age|s-maxage)${key}(?:=${item})?)`;
const dictionary = new RegExp(String.raw`^${member}(?:[ \t]*,[ \t]*${member})*$`);

/** RFC 9213 2.1 has a cache ignore a CDN-Cache-Control that is not well formed. */
export function isWellFormed(header: Headers[string]): boolean {
  return dictionary.test(joined(header) ?? '');
}
