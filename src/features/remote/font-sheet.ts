/** A font service's sheet, with its files under the site's own path. */
import { pictureFonts } from '../../assets/font-services.js';
import { fontPath } from './font-url.js';

/** A sheet from another host is read for no page in particular, so this URL stands for any site. */
export const anySite = new URL('https://site.invalid/');

/** Google sends these in another format to Safari. */
const colourFonts =
  /color|emoji|\b(ink|spice|tint|glaze|fun|nabla|foldit|honk|convergence)\b|cairo play/i;

export function isFontSheet({ pathname, searchParams }: URL): boolean {
  const families = searchParams.getAll('family').join();
  return /^\/(css2?|icon)$/.test(pathname) && families !== '' && !colourFonts.test(families);
}

/** Undefined where it names anything but the service's fonts. `swaps` shows text while they load. */
export function hostFaces(
  css: string,
  swaps: boolean,
): { css: string; paths: string[] } | undefined {
  const paths: string[] = [];
  let isPlain = !/@import|\\|image-set/i.test(css);
  const moved = css.replace(/url\(([^)]*)\)/gi, (_whole, reference: string) => {
    const url = URL.parse(reference.trim().replace(/^["']|["']$/g, ''));
    const path = url && fontPath(url);
    if (path) paths.push(path);
    else isPlain = false;
    return `url(//${anySite.host}${path})`;
  });

  const displayed = moved.replace(
    /(@font-face\s*\{)([^{}]*)/gi,
    (whole, start: string, face: string) => {
      const [own = '', value = 'auto'] = /font-display:\s*(\w+)\s*;?/i.exec(face) ?? [];
      const isIcon = pictureFonts.test(/font-family:[^;]*/i.exec(face)?.[0] ?? '');
      const display = isIcon ? 'block' : swaps && value === 'auto' ? 'swap' : undefined;
      return display ? `${start}font-display:${display};${face.replace(own, '')}` : whole;
    },
  );
  return isPlain && paths.length > 0 ? { css: displayed, paths } : undefined;
}
