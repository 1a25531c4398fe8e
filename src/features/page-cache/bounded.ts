import { LRUCache } from 'lru-cache';

/**
 * A map whose keys come from visitors, and which forgets the oldest beyond about so many bytes.
 * With `max` in place of a size, every reload would allocate all of it.
 */
export function boundedMap<Value extends NonNullable<unknown>>(
  maxBytes: number,
  { ttl = 0, valueBytes = 128 } = {},
): LRUCache<string, Value> {
  const sizeCalculation = (_value: Value, key: string): number => key.length + valueBytes;
  return new LRUCache({ maxSize: maxBytes, sizeCalculation, ttl });
}
