import { matchesPattern } from '../../settings/pattern.js';

interface Named {
  handle: string | undefined;
  id: string | undefined;
  url: URL | undefined;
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
