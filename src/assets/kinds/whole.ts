import { readAtMost } from '../../http/body.js';
import { decodeBody } from '../../http/codings/decode.js';
import { joined } from '../../http/headers.js';
import type { CoreSettings } from '../../settings/core.js';
import { wasJustWritten } from '../freshness.js';
import type { Kind, Reading } from './kind.js';

/** A kind that is fetched whole, so that its bytes may also come from elsewhere than the origin. */
export interface WholeKind<Asset extends object, Why extends string> extends Kind<Asset, Why> {
  maxBytes(limits: CoreSettings['limits']): number;
  read(
    file: { bytes: Buffer; contentType: string | undefined },
    reading: Reading,
  ): Promise<Asset | Why>;
}

export function fetchedWhole<Asset extends object, Why extends string>(
  kind: Omit<WholeKind<Asset, Why>, 'receive'>,
): WholeKind<Asset, Why> {
  return {
    ...kind,
    async receive({ headers, body }, reading) {
      const limit = kind.maxBytes(reading.limits);
      const received = await readAtMost(body, limit + 1);
      if (received.length > limit) return { reason: kind.tooLarge };
      const coding = joined(headers['content-encoding']);
      const bytes = await decodeBody(received, coding, limit);
      if (bytes === 'too-large') return { reason: kind.tooLarge };
      if (bytes === 'content-encoding') return { reason: 'fetch-failed', isTemporary: true };
      const contentType = joined(headers['content-type']);
      const isUnsettled = bytes.length === 0 || wasJustWritten(headers);
      return { loaded: await kind.read({ bytes, contentType }, reading), isUnsettled };
    },
  };
}
