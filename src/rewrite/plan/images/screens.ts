/** The two kinds of screen, and what is known of a page on them. */
import type { Box } from '../../../html/page.js';

export type Screen = typeof phone;

/** `text` is about how many bytes of it push an image out of the first screen. */
export const phone = { media: '(max-width:767px)', width: 412, text: 600 };
export const desktop = { media: `(not ${phone.media})`, width: 1350, text: 1100 };

/** What browsers have seen of a page. Any of it may be forged, so it can only make a page slower. */
export interface FirstScreen {
  /** The screens whose largest paint is known, and is not guessed. */
  settled: Screen[];
  /** The share of a phone's width for which each image of its first screen needs pixels. */
  widths: ReadonlyMap<Box, number>;
  /** Whether the same is still known. It must keep nothing of the page alive. */
  holds: () => boolean;
}
