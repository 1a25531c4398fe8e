/** Whether a script may run ahead of others that ran before it: only if it shares no name with them. */
import { anyName, type Facts, usesAny } from '../../../js/facts.js';
import type { Script } from './scripts.js';

/** Bounds the work for each script. Nothing passes more than these. */
const maxPassed = 200;

const classReaders = ['.className', '.classList', '.dataset', '.getAttribute', '.hasAttribute'];

const usesClasses = ({ now }: Facts): boolean =>
  usesAny(now, '.documentElement') && usesAny(now, ...classReaders, '.matches');

/** The name by which its order could matter, or undefined where it may pass them. */
export function sharedWith(facts: Facts, passed: readonly Script[]): string | undefined {
  if (passed.length === 0) return undefined;
  if (facts.shared.length > 0 || passed.length > maxPassed) return facts.shared[0] ?? anyName;
  for (const { facts: other, timing } of passed) {
    // An async script may run at any point of the page at the origin too.
    if (!other || timing === 'async') continue;
    if (usesClasses(facts) && usesClasses(other)) return 'documentElement';
    const known = [...facts.defines].find((name) => mayKnow(other, name));
    if (known) return known;
  }
  return undefined;
}

export function mayKnow({ ever, defines, words }: Facts, name: string): boolean {
  const isNamed = usesAny(ever, name, anyName) || words.has(name.toLowerCase());
  return isNamed || defines.has(name) || defines.has(anyName);
}
