/**
 * Lets go of a page that was made for one view. On a busy process a request waits long enough to
 * reach V8's old generation. All that it points to then stays until a full collection, and brings
 * the next one nearer.
 */
import type { Rewrite } from '../../rewrite/rewrite.js';
import type { Visit } from '../visit.js';
import type { FinishedPage } from './finished-pages.js';
import type { Page } from './page.js';

const noBytes = Buffer.alloc(0);

/** Once the page is encoded, only its report is wanted. */
export function withoutBytes(rewrite: Rewrite): Rewrite {
  return rewrite.reason ? rewrite : { ...rewrite, bytes: noBytes, seams: [] };
}

/**
 * Hands the origin's bytes to a new buffer that nothing refers to, which leaves the page's own
 * empty. `bufferPage` gives each page memory that nothing else shares.
 */
export function releaseIfSpent({ services }: Visit, { bytes }: Page, finished: FinishedPage): void {
  // Without a new body those bytes may be sent. A page with dependencies may be kept, and so may a hook's.
  if (!finished.body || finished.dependencies || services.hooks) return;
  const memory = bytes.buffer as ArrayBuffer;
  structuredClone(memory, { transfer: [memory] });
}
