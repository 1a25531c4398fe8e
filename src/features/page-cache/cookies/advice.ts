/** What an owner is told of a cookie that keeps pages from the store. */
import { matchesPattern } from '../../../settings/pattern.js';
import type { Log } from '../../../proxy/services.js';
import { isPersonalCookie, type PageCacheSettings, sessionCookie } from '../settings.js';
import { type KnownCookies, knownCookies } from './known.js';

export interface CookieAdvice {
  plugin: string | undefined;
  /** One or two whole sentences. */
  remedy: string;
}

/** Any plugin can start PHP's session, so that one is known by the files that the page names. */
export function sourceOf(cookie: string, page = ''): KnownCookies | undefined {
  return knownCookies.find(({ folder, startsSession, harmless = [], variants = [], own = [] }) =>
    cookie === sessionCookie
      ? startsSession !== undefined && page.includes(`/plugins/${folder}/`)
      : [...harmless, ...variants, ...own].some((pattern) => matchesPattern(pattern, cookie)),
  );
}

/** The start of a sentence, which names the plugin's own switch if there is one. */
export function howToStop(cookie: string, page?: string): string {
  const source = sourceOf(cookie, page);
  return (
    source?.[cookie === sessionCookie ? 'startsSession' : 'setsOwn'] ??
    'Have the site stop setting it'
  );
}

/** For a cookie that the origin sets on an anonymous view of the page. */
export function adviceOnSetCookie(cookie: string, page?: string): CookieAdvice {
  const source = sourceOf(cookie, page);
  const ignoring = `list ${cookie} under pageCache.ignoredCookies if no page depends on it.`;
  const remedy = isPersonalCookie(cookie)
    ? 'Find the plugin that starts a cart or a login for every visitor, and turn that off.'
    : `${howToStop(cookie, page)}, or ${ignoring}`;
  return { plugin: source?.name, remedy };
}

/** Such a file has always loaded, so it is no error. */
export function warnOfUselessCookies(settings: PageCacheSettings, log: Log): void {
  for (const list of ['harmlessCookies', 'variantCookies'] as const) {
    for (const name of settings[list]) {
      const isSession = name.startsWith(sessionCookie);
      if (!isSession && !isPersonalCookie(name)) continue;
      const remedy = isSession
        ? 'List it under pageCache.ignoredCookies if no page depends on it.'
        : 'A visitor with a login, a cart, a comment or a password never gets a stored page.';
      log.warn(`${name} under pageCache.${list} has no effect. ${remedy}`);
    }
  }
}
