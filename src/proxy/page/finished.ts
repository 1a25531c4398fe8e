/** A page that has been through the passes, and what the caches of such pages share. */
import type { PageBody } from '../../http/codings/page-body.js';
import type { Rewrite } from '../../rewrite/rewrite.js';

export interface Finished {
  rewrite: Rewrite;
  /** Absent where the page goes out as it came. */
  body?: PageBody;
  /** The size of the origin's page after decoding. */
  decodedBytes: number;
  /** The very same page has come before. */
  repeated?: boolean;
}

/** The memory that it holds: its bytes, the origin's, which its report may refer to, and the encoded forms. */
export function weightOf({ body, decodedBytes, rewrite }: Finished): number {
  return (
    decodedBytes +
    Math.ceil(1.5 * (body?.bytes.length ?? 0)) +
    512 * (rewrite.sheets.length + rewrite.scripts.length + 1)
  );
}
