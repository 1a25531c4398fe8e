import { matchesPattern } from '../../../settings/pattern.js';

/** Tells whether a name matches any of the patterns. Hits pay for this, so most names are spared the search. */
export function listing(patterns: string[]): (name: string) => boolean {
  const exact = new Set(patterns);
  const open = patterns
    .filter((pattern) => pattern.includes('*'))
    .map((pattern) => ({ pattern, start: pattern.slice(0, pattern.indexOf('*')) }));
  return (name) =>
    exact.has(name) ||
    open.some(({ pattern, start }) => name.startsWith(start) && matchesPattern(pattern, name));
}
