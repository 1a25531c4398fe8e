import { parseNow } from '../../css/read.js';
import { findFault } from '../../css/syntax/faults.js';
import { fileFault } from '../../errors.js';
import { readFault } from '../../settings/text-file.js';

/** CSS from the configuration, for the pages that have one block. */
export interface BlockStyle {
  /** The block's name, such as `core/button`. */
  block: string;
  /** If set, the CSS is only for a block with the class `is-style-VARIATION`. */
  variation?: string;
  /** If set, the CSS is only for pages of this direction. */
  direction?: 'ltr' | 'rtl';
  /** Minified, in ASCII, and safe inside a style element. */
  css: string;
  /** The same for WordPress before 6.6, whose own rules have their selectors' full specificity. */
  olderCss?: string;
}

export type Warn = (message: string) => void;

/** What WordPress allows in each half of a block's name, and in a variation's. */
export const slug = /^[a-z\d][a-z\d_-]*$/;

export function reading<Result>(path: string, read: () => Result): Result {
  try {
    return read();
  } catch (cause) {
    throw fileFault(path, `It cannot be read: ${readFault(cause)}.`, cause);
  }
}

/** `placeOf` names the file and the place in it that an offset of the CSS came from. */
export function compile(css: string, placeOf: (offset: number) => string): string {
  const fault = findFault(css);
  if (fault) throw fileFault(placeOf(fault.offset), fault.message);
  const sheet = parseNow(css, { ascii: true });
  if (!sheet) throw fileFault(placeOf(0), 'This CSS cannot be put into a page safely.');
  return sheet.text;
}
