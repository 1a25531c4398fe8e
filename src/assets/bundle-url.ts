/**
 * The URL of a bundle says all that is needed to rebuild it. Pages in caches hold these URLs, so
 * this format is read for ever; another needs a new version in the path.
 *
 *     /_hoistway/v1/CONTENT-CHECK/PARTS.css
 *
 * PARTS is base64url, with a slash every 200 characters, of these lines: the page's encoding, then
 * each sheet's URL. CONTENT names the CSS. CHECK covers both, so that a mangled URL costs no fetch.
 */
import { hash } from 'node:crypto';
import { normalizeEncoding } from '@exodus/bytes/encoding.js';
import type { Sheet } from '../css/sheet.js';

export const reservedPath = '/_hoistway/';
export const maxParts = 16;
/** The limit for the sheets' URLs together. It keeps the bundle's URL within what CDNs take. */
export const maxReferenceLength = 1400;

export interface Bundle {
  content: string;
  encoding: string | undefined;
  /** Relative to the site's root. */
  references: string[];
}

const format = /^\/_hoistway\/v1\/([\da-f]{16})-([\da-f]{8})\/([\w/-]{1,2000})\.css$/;

export function contentName(sheets: Sheet[]): string {
  return hash('sha256', sheets.map((sheet) => sheet.hash).join(' ')).slice(0, 16);
}

/** Anyone can make up a URL, so it must lead neither to a script at the origin nor back here. */
export const forbiddenPath = /\.ph(p|tml|ar)|\/_hoistway\//i;

export function canBeBundled(reference: string): boolean {
  const [path = ''] = reference.split('?', 1);
  return /^(https:)?\/[^\s%;#\\]*\.css$/i.test(path) && !forbiddenPath.test(path);
}

export function bundlePath({ content, encoding = '', references }: Bundle): string {
  const parts = Buffer.from([encoding, ...references].join('\n')).toString('base64url');
  const check = hash('sha256', content + parts).slice(0, 8);
  return `${reservedPath}v1/${content}-${check}/${parts.replace(/.{200}(?=.)/g, '$&/')}.css`;
}

export function readBundlePath(path: string): Bundle | undefined {
  const [, content = '', check, slashed = ''] = format.exec(path) ?? [];
  const parts = slashed.replaceAll('/', '');
  if (check !== hash('sha256', content + parts).slice(0, 8)) return undefined;
  const [encoding = '', ...references] = Buffer.from(parts, 'base64url').toString().split('\n');
  if (encoding && normalizeEncoding(encoding) !== encoding) return undefined;
  if (references.length === 0 || references.length > maxParts) return undefined;
  if (!references.every(canBeBundled)) return undefined;
  return { content, encoding: encoding || undefined, references };
}
