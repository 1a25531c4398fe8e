import { negotiate } from '@fastify/accept-negotiator';
import { LRUCache } from 'lru-cache';

/** The codings that Hoistway reads and writes, best first. */
const codings = ['br', 'gzip', 'deflate', 'identity'] as const;

export type Coding = (typeof codings)[number];

export function bestCoding(acceptEncoding = '', order: readonly Coding[] = codings): Coding {
  return negotiate(acceptEncoding.toLowerCase(), [...order]) ?? 'identity';
}

/** What follows from one value of Accept-Encoding. */
export interface AcceptedCodings {
  best: Coding;
  /** The same, but gzip where the visitor has no preference between it and Brotli. */
  quickest: Coding;
  takesGzip: boolean;
  offer: string;
}

/** Browsers send only a few values of Accept-Encoding, so `memo` reads each once. */
export const acceptedCodings = new LRUCache<string, AcceptedCodings>({
  max: 64,
  memoMethod: (accepted) => ({
    best: bestCoding(accepted),
    quickest: bestCoding(accepted, ['gzip', 'br', 'deflate', 'identity']),
    takesGzip: bestCoding(accepted, ['gzip', 'identity']) === 'gzip',
    offer: readableOffer(accepted),
  }),
});

/**
 * The part of a visitor's Accept-Encoding that Hoistway can read. Nothing is added, because the
 * answer may turn out not to be a page, and then goes to the visitor as it is.
 */
export function readableOffer(acceptEncoding: string): string {
  const weights = new Map<string, string>();
  for (const item of acceptEncoding.toLowerCase().split(',')) {
    const [name = '', weight] = item.split(';');
    weights.set(name.trim(), weight === undefined ? '' : `;${weight.trim()}`);
  }
  const offer = [...weights]
    .filter(([name]) => codings.includes(name as Coding))
    .map(([name, weight]) => name + weight);
  const wildcard = weights.get('*');
  if (wildcard !== undefined) {
    offer.push(...codings.filter((name) => !weights.has(name)).map((name) => name + wildcard));
  }
  return offer.join(', ') || 'identity';
}
