import { type MediaReason, mediaReasons } from '../../reasons.js';
import { firstRange, measure } from '../media/ranges.js';
import type { MediaSize } from '../media/size.js';
import type { Kind } from './kind.js';

/** A video or an image, of which only the size is wanted. */
export const media: Kind<MediaSize, MediaReason> = {
  noun: 'media',
  asks: { accept: '*/*', range: firstRange },
  // Browsers go by a file's first bytes, so servers get away with not knowing its type.
  type: /^\s*(video\/|image\/|(application|binary)\/(octet-stream|mp4)|$)/i,
  otherType: 'not-media',
  tooLarge: 'media-too-large',
  isCopied: false,
  async receive(response, _reading, ask) {
    const loaded = await measure(response, ask);
    // A busy machine may be the cause. As a refusal it is tried anew, where a 304 would keep it.
    return loaded === 'media-too-large' ? { reason: loaded } : { loaded };
  },
  weigh: () => 1024,
  identify: ({ width, height, fingerprint, fileBytes }) =>
    `${width}x${height} ${fingerprint} ${fileBytes}`,
  explain: (reason) => mediaReasons[reason],
};
