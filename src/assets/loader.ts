import type { KindName, Loaded } from './kinds/list.js';

export type { KindName, Loaded };

/** The files of one site. */
export interface Loader {
  /**
   * Gives the file as a page in that encoding reads it. A cached one needs no promise. With
   * `maxAgeMs`, the origin must have confirmed it within that time.
   */
  load<Name extends KindName>(
    kind: Name,
    url: URL,
    pageEncoding?: string,
    maxAgeMs?: number,
  ): Loaded<Name> | Promise<Loaded<Name>>;
  /** Whether files at the URL's host are read from that host itself, and not from the origin. */
  isExternal?(url: URL): boolean;
  /** How long a page may wait, where there is a limit. */
  waitMs?: number;
  /** Names the response header for which a file has just been found `private`. */
  privateBy?(kind: KindName, url: URL, pageEncoding?: string): string | undefined;
}

/** The site as one visitor addressed it. */
export interface Site {
  /** The page, as the browser sees it. */
  url: URL;
  /**
   * What names the site to the origin, and any `originCredentials` that the visitor has shown too.
   * A file may depend on these, so they are in its key.
   */
  headers: Record<string, string>;
}
