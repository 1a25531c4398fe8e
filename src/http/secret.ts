import { hash, timingSafeEqual } from 'node:crypto';

/** Digests have one length, so the time that this takes tells nothing of the secret's. */
export function isSameSecret(given: Buffer | string, own: string): boolean {
  return timingSafeEqual(hash('sha256', given, 'buffer'), hash('sha256', own, 'buffer'));
}
