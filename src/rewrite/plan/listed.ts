import type { Element } from '../../html/page.js';
import { matchesPattern } from '../../settings/pattern.js';

/** What a sheet and a script have in common. */
export interface Named {
  element: Element;
  id: string | undefined;
  /** The name that WordPress knows it by. */
  handle: string | undefined;
  /** Undefined where its text is in the page. */
  url: URL | undefined;
  /** See `Loader.isExternal`. */
  isExternal?: boolean;
}

/** Whether a setting's list names the sheet or script, by its handle, id, path or URL. */
export function isListed(patterns: string[], { handle, id, url }: Named): boolean {
  if (patterns.length === 0) return false;
  const names = [handle, id];
  if (url) names.push(url.href, url.origin + url.pathname, url.pathname + url.search, url.pathname);
  return patterns.some((pattern) =>
    names.some((name) => name !== undefined && matchesPattern(pattern, name)),
  );
}
