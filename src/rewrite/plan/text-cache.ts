import { crc32 } from 'node:zlib';
import { LRUCache } from 'lru-cache';
import { Sightings } from '../../sightings.js';

const samples = 64;
const seen = new Sightings();

/** Comparing a long text is many times quicker than hashing it, so it is found by a sample. */
function keyOf(text: string): string | number {
  if (text.length <= 8 * samples) return text;
  const step = Math.floor(text.length / samples);
  let key = text.length;
  for (let at = 0; at < text.length; at += step)
    key = (key * 31 + text.charCodeAt(at)) & 0x3fffffff;
  return key;
}

/**
 * Remembers a pure function of a piece of a page, as most inline styles and scripts are the same
 * on every page. The whole text has to match, so one visitor's can never stand in for another's.
 */
export function cachedByText<Result extends object>(
  maxChars: number,
  compute: (text: string) => Result,
): (text: string) => Result {
  const entries = new LRUCache<string | number, { text: string; result: Result }>({
    maxSize: maxChars,
    sizeCalculation: ({ text }) => text.length + 256,
  });
  function learn(text: string, key?: number): Result {
    // A slice of a string keeps the whole page alive.
    const own = structuredClone(text);
    const result = compute(own);
    entries.set(key ?? keyOf(own), { text: own, result });
    return result;
  }
  return (text) => {
    const entry = entries.get(keyOf(text));
    if (!entry) return learn(text);
    if (entry.text === text) return entry.result;
    // Texts that differ in a post's id share a sample. One that comes again gets a key of its own.
    const checksum = crc32(text);
    const other = entries.get(-checksum);
    if (other?.text === text) return other.result;
    return learn(text, seen.isFirst(checksum) ? undefined : -checksum);
  };
}
