/** What a cookie's name alone says of it. */
import { listing } from '../rules/listing.js';
import { isPersonalCookie, type PageCacheSettings, sessionCookie } from '../settings.js';
import { knownCookies } from './known.js';

/**
 * A `personal` cookie is a login, a cart, a comment or a password, and a `session` is PHP's own.
 * Both keep their visitor from the store, as an `unknown` one does until its value proves shared.
 */
export type CookieRole = 'personal' | 'session' | 'ignored' | 'variant' | 'harmless' | 'unknown';

export const isKnownVariant = listing(knownCookies.flatMap(({ variants = [] }) => variants));
const isKnownHarmless = listing(knownCookies.flatMap(({ harmless = [] }) => harmless));

/** The owner's word goes before the built-in lists. */
export function cookieRoles(settings: PageCacheSettings): (name: string) => CookieRole {
  const isIgnored = listing(settings.ignoredCookies);
  const isVariant = listing(settings.variantCookies);
  const isHarmless = listing(settings.harmlessCookies);
  return (name) => {
    if (isPersonalCookie(name)) return 'personal';
    if (isIgnored(name)) return 'ignored';
    if (name.startsWith(sessionCookie)) return 'session';
    if (isVariant(name)) return 'variant';
    if (isHarmless(name)) return 'harmless';
    if (isKnownVariant(name)) return 'variant';
    return isKnownHarmless(name) ? 'harmless' : 'unknown';
  };
}

/** A name comes from the site or a visitor, and in a list of the settings `*` would make it a pattern. */
export const canBeListed = (name: string): boolean => /^[\w.:@|~+%!#/[\]-]{1,100}$/.test(name);
