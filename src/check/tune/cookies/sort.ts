/** Decides what the settings should say of each cookie that a visitor comes by. */
import { canBeListed, type CookieRole, sourceOf } from '../../../features/page-cache/public.js';
import type { Cookies } from '../../access.js';
import { type AskOrigin, type Effect, findEffects } from './effects.js';

export interface Seen {
  cookies: Cookies;
  /** The names of those that have the same value for two visitors. */
  shared: Set<string>;
  /** The names of those that keep a page from being stored when it sets them. */
  blocking: Set<string>;
}

/** A cookie that no setting can deal with, and why. */
export interface LeftAlone {
  name: string;
  why: Effect | { kind: 'personal' | 'unlistable' | 'too-many' };
}

export interface Sorted {
  harmless: string[];
  variants: { name: string; path: string }[];
  /** They change no page now, but PHP may keep something under them later. */
  ignorable: string[];
  leftAlone: LeftAlone[];
}

/** Each costs the site a few requests. */
export const maxTried = 40;

export async function sortCookies(
  { cookies, shared, blocking }: Seen,
  roleOf: (name: string) => CookieRole,
  pages: URL[],
  ask: AskOrigin,
): Promise<Sorted> {
  const sorted: Sorted = { harmless: [], variants: [], ignorable: [], leftAlone: [] };
  const tried: string[] = [];
  const mattering = [...cookies.keys()].filter(
    (name) => blocking.has(name) || /^(personal|session|unknown)$/.test(roleOf(name)),
  );
  // Those that block a page go first, so that the limit does not cut them off.
  mattering.sort((a, b) => Number(blocking.has(b)) - Number(blocking.has(a)) || (a < b ? -1 : 1));
  for (const name of mattering) {
    if (roleOf(name) === 'personal') sorted.leftAlone.push({ name, why: { kind: 'personal' } });
    else if (!canBeListed(name)) sorted.leftAlone.push({ name, why: { kind: 'unlistable' } });
    else if (tried.length === maxTried) sorted.leftAlone.push({ name, why: { kind: 'too-many' } });
    else tried.push(name);
  }

  const stateful = tried.filter((name) => blocking.has(name) || roleOf(name) === 'session');
  const plain = tried.filter((name) => !stateful.includes(name));

  // A stored page is fetched with no session, and a session can hide what another cookie changes.
  const stateless = new Map([...cookies].filter(([name]) => !stateful.includes(name)));
  const effects = await findEffects(plain, stateless, pages, ask);
  for (const name of plain) {
    const effect = effects.get(name);
    // A cookie that is known, and yet has no role, is one in which a plugin keeps a visitor's state.
    if (!effect) sorted[sourceOf(name) ? 'ignorable' : 'harmless'].push(name);
    else if (effect.kind === 'changes' && shared.has(name))
      sorted.variants.push({ name, path: effect.path });
    else sorted.leftAlone.push({ name, why: effect });
  }

  // What counts is whether the visitor, with all their other cookies, gets another page without these.
  const losses = await findEffects(stateful, cookies, pages, ask);
  for (const name of stateful) {
    const why = losses.get(name);
    if (why) sorted.leftAlone.push({ name, why });
    else sorted.ignorable.push(name);
  }
  return sorted;
}
