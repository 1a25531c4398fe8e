/** Which settings would win back the views that cookies have cost a site. */
import type { Advice } from '../../../display/findings.js';
import { duration, inWords, percent } from '../../../display/wording.js';
import type { Context } from '../context.js';
import { isPersonalCookie, sessionCookie } from '../settings.js';
import { type CookieGroup, maxNameLength } from '../tally.js';
import { sourceOf } from './advice.js';
import { knownCookies } from './known.js';
import { canBeListed } from './roles.js';
import { looksPersonal } from './shared-values.js';

/** A rarer cookie is one visitor's, or made up. */
const minShare = 0.05;
const maxListed = 8;

export const notToBeIgnored =
  'It may stand for a login or a cart, so Hoistway must not ignore it. Look for the switch in the plugin that sets it.';

/** Cookies that came together. A change wins their requests back only if it covers them all. */
interface Together {
  names: string[];
  total: number;
}

function groupsOf({ tally, cookies }: Context, group: CookieGroup): Together[] {
  const groups = tally.latest
    .within(group)
    .map(([text, total]) => ({ names: text.split(';'), total }));
  // A cookie costs a few views until its value is known to be shared, and none afterwards.
  if (group !== 'cookie')
    return groups.filter(({ names }) => names.every((name) => tally.givenCookies.has(name)));
  const learnt = cookies.learnt();
  return groups.filter(({ names }) => !names.some((name) => learnt.has(name)));
}

const totalOf = (groups: Together[]): number => groups.reduce((sum, { total }) => sum + total, 0);
const within = (groups: Together[], covered: string[]): Together[] =>
  groups.filter(({ names }) => names.every((name) => covered.includes(name)));

function pluginOf({ tally }: Context, name: string): string | undefined {
  return tally.givenCookies.peek(name)?.advice.plugin ?? sourceOf(name)?.name;
}

function named(context: Context, names: string[]): string {
  const all = [...new Set(names)].map((name) => {
    // A visitor's words would read as part of Hoistway's own sentence.
    if (/\s/.test(name)) return 'with spaces in its name';
    const plugin = pluginOf(context, name);
    return plugin ? `${name} of ${plugin}` : name || 'without a name';
  });
  return all.length === 0 ? 'a cookie' : `the cookie${all.length > 1 ? 's' : ''} ${inWords(all)}`;
}

/** The cookies that most often kept a request from the store, or a response. */
export function cookiesInWords(context: Context, reason: 'cookie' | 'set-cookie'): string {
  const groups = groupsOf(context, reason);
  const common = groups.filter(({ total }) => total >= groups[0]!.total / 4);
  const names = common.flatMap((group) => group.names);
  const isPersonal = reason === 'cookie' && names.length > 0 && names.every(isPersonalCookie);
  return isPersonal ? 'a cart, a comment or a password' : named(context, names);
}

export const mayBeLogin = (name: string): boolean =>
  isPersonalCookie(name) || (name !== sessionCookie && looksPersonal(name));

/** A name of the full length may have been cut. */
const mayBeListed = (name: string): boolean =>
  name.length < maxNameLength && canBeListed(name) && !mayBeLogin(name);

/** The names of the groups that are common enough to matter, and that one list can cover. */
function listable(groups: Together[], least: number, may: (name: string) => boolean): string[] {
  const whole = groups.filter(({ names }) => names.every(may));
  const isCommon = (name: string): boolean =>
    totalOf(whole.filter(({ names }) => names.includes(name))) >= Math.max(3, least);
  const names = whole.filter((group) => group.names.every(isCommon)).flatMap((one) => one.names);
  return [...new Set(names)].slice(0, maxListed);
}

export function cookieAdvice(context: Context, originMs: number): Advice[] {
  const { latest } = context.tally;
  const measured = (total: number, what: string): Pick<Advice, 'evidence' | 'gainMs'> => ({
    evidence: `${percent(total, latest.views)} of requests for pages ${what}, and waited about ${duration(originMs)} for your server.`,
    gainMs: Math.min(1, total / latest.views) * originMs,
  });
  return [...forGiven(context, measured), ...forSent(context, measured)];
}

type Measured = (total: number, what: string) => Pick<Advice, 'evidence' | 'gainMs'>;

/** For cookies that the site sets on ordinary views, so that those pages are stored for nobody. */
function forGiven(context: Context, measured: Measured): Advice[] {
  const { tally, settings, cookies } = context;
  const groups = groupsOf(context, 'only-set-cookie');
  const least = minShare * tally.latest.views;
  const holdsChoice = (name: string): boolean =>
    cookies.roleOf(name) === 'variant' || /consent|gdpr|banner/i.test(name);
  const ignorable = listable(groups, least, (name) => mayBeListed(name) && !holdsChoice(name));
  const names = ignorable.length > 0 ? ignorable : listable(groups, least, Boolean);
  if (ignorable.length === 0 && !names.some(mayBeLogin)) return [];
  // One view can take two responses, and warming takes some for no view.
  const share = totalOf(within(groups, names)) / totalOf(groupsOf(context, 'set-cookie'));
  const returning = totalOf(within(groupsOf(context, 'cookie'), names));
  const total = Math.min(1, share) * tally.latest.of('set-cookie') + returning;
  const facts = measured(total, 'missed the page cache for this reason');
  if (ignorable.length === 0) {
    const action = `Stop the site from setting ${named(context, names)} for every visitor.`;
    return [{ ...facts, action, risk: notToBeIgnored }];
  }
  const switches = names.flatMap((name) => {
    const source = knownCookies.find((known) => known.name === pluginOf(context, name));
    const step = source?.[name === sessionCookie ? 'startsSession' : 'setsOwn'];
    return step ? `The plugin's own switch is safer: ${step}.` : [];
  });
  const risk =
    'Stored pages will neither set nor see an ignored cookie, so a login, a cart or a choice that depends on it would break. Run hoistway tune first: it tests whether the pages change.';
  return [
    {
      ...facts,
      action: `Ignore ${named(context, names)}, if no page depends on ${names.length > 1 ? 'them' : 'it'}.`,
      risk: [risk, ...new Set(switches)].join(' '),
      settings: { 'pageCache.ignoredCookies': [...settings.ignoredCookies, ...names] },
    },
  ];
}

/** For cookies that visitors bring, which the site's pages do not set and no plugin is known to read. */
function forSent(context: Context, measured: Measured): Advice[] {
  const { tally, settings, cookies } = context;
  const { latest } = tally;
  // Where no page is stored for anybody, these visitors would gain nothing either.
  const stored = latest.of('hit') + latest.of('cold');
  const refusals = ['set-cookie', 'forbidden', 'nonce', 'echo', 'too-large'] as const;
  if (refusals.reduce((sum, reason) => sum + latest.of(reason), 0) > stored) return [];

  const groups = groupsOf(context, 'cookie');
  const isUnclaimed = (name: string): boolean =>
    cookies.roleOf(name) === 'unknown' && !sourceOf(name) && !tally.givenCookies.has(name);
  const least = minShare * latest.views;
  const may = (name: string): boolean =>
    isUnclaimed(name) && mayBeListed(name) && tally.hasManySenders(name);
  const names = listable(groups, least, may);
  if (names.length === 0) return [];
  const them = names.length > 1 ? 'them' : 'it';
  return [
    {
      ...measured(totalOf(within(groups, names)), `came with ${them}`),
      action: `Mark ${named(context, names)} as harmless, if only scripts in the browser read ${them}.`,
      risk: `If PHP reads ${them}, these visitors would get the page for everyone in place of their own. Run hoistway tune first: it tests whether the pages change.`,
      settings: { 'pageCache.harmlessCookies': [...settings.harmlessCookies, ...names] },
    },
  ];
}
