/**
 * The URL of a narrower copy of a JPEG. Pages in caches hold these, so the format is read for ever.
 *
 *     /_hoistway/v1/wWIDTH-FINGERPRINT/PATH
 *
 * PATH is the original's. FINGERPRINT shows that whoever made the URL has seen that file, since a server
 * in front may guard PATH and would not know it here.
 */
import { forbiddenPath, reservedPath } from '../../assets/bundle-url.js';

/** There are few widths, so that made-up URLs cannot cause endless encoding. */
export const copyWidths = [320, 640, 960, 1440, 1920];

const format = /^\/_hoistway\/v1\/w(\d{3,4})-([\da-f]{16})(\/.*)$/;

export interface ImageCopy {
  width: number;
  fingerprint: string;
  path: string;
}

/** The path has to be safe in CSS, in `srcset` and in a redirect, and must run no script. */
export function canBeResized(path: string): boolean {
  return (
    /^(\/([\w@+~=-]|%[89a-f][\da-f])([\w@+~=.-]|%[89a-f][\da-f]|%20)*)+$/i.test(path) &&
    /\.jpe?g$/i.test(path) &&
    !forbiddenPath.test(path)
  );
}

export function copyPath({ width, fingerprint, path }: ImageCopy): string {
  return `${reservedPath}v1/w${width}-${fingerprint}${path}`;
}

export function readCopyPath(given: string): ImageCopy | undefined {
  const [, width, fingerprint = '', path = ''] = format.exec(given) ?? [];
  const isKnown = copyWidths.includes(Number(width)) && canBeResized(path);
  return isKnown ? { width: Number(width), fingerprint, path } : undefined;
}
