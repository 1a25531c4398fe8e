/** Google Fonts and Bunny Fonts, whose sheets hold nothing but `@font-face` rules. */
import { reservedPath } from '../../../assets/bundle-url.js';
import { fontServices, pictureFonts } from '../../../assets/font-services.js';
import type { Sheet } from '../../../css/sheet.js';
import type { SheetReason } from '../../../reasons.js';
import type { Scanned } from '../gathered.js';

export const isFontService = ({ host }: URL): boolean => fontServices.has(host);

export function filesOf(url: URL): string {
  return `${url.protocol}//${fontServices.get(url.host)}`;
}

/**
 * The URL under which the sheet can load late, or why it cannot. Without `swap`, text that has been
 * painted would vanish while the font loads. Undefined for any other host's.
 */
export function lateFontUrl(
  { policy, url: page }: Scanned,
  url: URL,
): URL | SheetReason | undefined {
  const isBlocked = url.protocol !== 'https:' && url.protocol !== page.protocol;
  if (!isFontService(url) || isBlocked) return undefined;
  const families = url.searchParams.getAll('family').join();
  const displays = url.searchParams.getAll('display');
  if (!/^\/css2?$/.test(url.pathname) || url.searchParams.has('effect')) return 'font-display';
  if (!families || pictureFonts.test(families)) return 'font-display';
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

/** Whether it is a font service's sheet whose faces now name files under Hoistway's own path. */
export const isHosted = (sheet: Sheet | undefined): boolean =>
  sheet?.file?.external?.isHosted === true;

/** The page's policy has to allow the fonts at the service, as at the origin, and at the site. */
export function mayHostFonts({ policy, url: page, base }: Scanned, url: URL): boolean {
  const places = [new URL(filesOf(url)), new URL(reservedPath, page)];
  if ((base && base.url.origin !== page.origin) || !policy.allowsInline('style')) return false;
  return places.every((one) => policy.allowsFile('font', one));
}
