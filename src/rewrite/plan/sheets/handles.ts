/** What WordPress's handles say about a sheet. */
import type { Slot } from '../gathered.js';

export const library = 'wp-block-library';
export const libraryTheme = 'wp-block-library-theme';

/** These handles have the prefix, but belong to no block. */
const notABlock = /^wp-block-(library|custom-css|template-skip-link|editor|directory|styles-)/;

/** The name of the core block whose style, or theme style, this is. */
export function coreBlockOf({ handle, url }: Slot): string | undefined {
  if (!handle?.startsWith('wp-block-') || notABlock.test(handle)) return undefined;
  // A plugin may borrow the prefix for a file of its own.
  if (url?.pathname.includes('/plugins/') && !url.pathname.includes('/gutenberg/'))
    return undefined;
  return handle.slice('wp-block-'.length).replace(/-theme$/, '');
}
