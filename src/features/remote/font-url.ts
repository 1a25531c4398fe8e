/**
 * The URL under which the site serves a font service's file. Pages in caches hold these, so the
 * format is read for ever.
 *
 *     /_hoistway/v1/font/HOST/PATH
 *     /_hoistway/v1/font/fonts.gstatic.com/l/QUERY.woff2
 *     /_hoistway/v1/font/fonts.gstatic.com/icon/QUERY.woff2
 *
 * The last two are for Google's subsets of letters and of icons, which have no name. QUERY is theirs, in base64url.
 */
import { reservedPath } from '../../assets/bundle-url.js';

const prefix = `${reservedPath}v1/font/`;
const named =
  /^(fonts\.gstatic\.com\/s(\/[\w-]{1,100}){1,3}|fonts\.bunny\.net\/[\w-]{1,100}\/files)\/[\w-][\w.-]{0,400}\.(woff2?|[ot]tf)$/;
const subset = /^fonts\.gstatic\.com\/(l|icon)\/([\w-]{1,2000})\.woff2$/;

/** Undefined for anything but a font file of a service. */
export function fontPath({ host, pathname, search }: URL): string | undefined {
  const query = Buffer.from(search.slice(1)).toString('base64url');
  const [, folder] = /^\/(l|icon)\/font$/.exec(pathname) ?? [];
  const path = prefix + host + (folder ? `/${folder}/${query}.woff2` : pathname + search);
  return readFontPath(path) && path;
}

export function readFontPath(path: string): URL | undefined {
  const rest = path.startsWith(prefix) ? path.slice(prefix.length) : '';
  if (named.test(rest)) return new URL(`https://${rest}`);
  const [, folder, encoded = ''] = subset.exec(rest) ?? [];
  const query = Buffer.from(encoded, 'base64url').toString();
  return /^kit=[\w=&%.-]+$/.test(query)
    ? new URL(`https://fonts.gstatic.com/${folder}/font?${query}`)
    : undefined;
}
