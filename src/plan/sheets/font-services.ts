/** Google Fonts and Bunny Fonts, whose sheets hold nothing but `@font-face` rules. */
import type { SheetReason } from '../../reasons.js';
import type { Scanned } from '../gathered.js';

/** Each service's host, and that of its font files. */
const services = new Map([
  ['fonts.googleapis.com', 'fonts.gstatic.com'],
  ['fonts.bunny.net', 'fonts.bunny.net'],
]);

/** In a fallback font these show as words or boxes. */
const pictures = /icon|symbol|emoji|barcode|redacted|flow (block|circular|rounded)/i;

export const isFontService = ({ host }: URL): boolean => services.has(host);

export function filesOf(url: URL): string {
  return `${url.protocol}//${services.get(url.host)}`;
}

/**
 * The URL under which the sheet can load late, or why it cannot. Without `swap`, text that has been
 * painted would vanish while the font loads. Undefined for any other host's.
 */
export function lateFontUrl(
  { policy, url: page }: Scanned,
  url: URL,
): URL | SheetReason | undefined {
  if (!services.has(url.host) || (url.protocol !== 'https:' && url.protocol !== page.protocol)) {
    return undefined;
  }
  const families = url.searchParams.getAll('family').join();
  const displays = url.searchParams.getAll('display');
  if (!/^\/css2?$/.test(url.pathname) || url.searchParams.has('effect')) return 'font-display';
  if (!families || pictures.test(families)) return 'font-display';
  if (displays.some((display) => !/^(auto|swap|)$/.test(display))) return 'font-display';
  if (!policy.allowsInline('script') || !policy.allowsInline('style')) return 'policy';
  if (!policy.allowsHandlers() || !policy.allowsSheet(url)) return 'policy';
  const late = new URL(url);
  late.search =
    displays.length > 0
      ? url.search.replace(/([?&]display=)(auto)?(?=&|$)/g, '$1swap')
      : `${url.search}&display=swap`;
  return late;
}
