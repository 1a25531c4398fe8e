import type { CoreSettings } from '../../settings/core.js';
import type { BlockStyle, Warn } from './block-style.js';
import { readFolder } from './folder.js';

/** In cascade order. Throws a `HoistwayError` that names the file and the place of a fault. */
export async function loadBlockStyles(
  { folder, themeJson }: CoreSettings['blockStyles'],
  warn: Warn,
): Promise<BlockStyle[]> {
  const styles = folder === undefined ? [] : readFolder(folder, warn);
  if (themeJson !== undefined) {
    // Loaded only here, since most deployments have no theme.json.
    const { readThemeJson } = await import('./theme-json.js');
    styles.push(...readThemeJson(themeJson, warn));
  }
  const rank = ({ variation }: BlockStyle): number => Number(variation !== undefined);
  return styles.filter(({ css }) => css !== '').sort((a, b) => rank(a) - rank(b));
}
