/** What the page cache makes of a page. */
import type { Settings } from '../../config/schema.js';
import {
  adviceOnSetCookie,
  canBeListed,
  cookieRoles,
  findDifference,
  howToStop,
} from '../../features/page-cache/public.js';
import { members, without } from '../../http/headers.js';
import { patched } from '../compare/patch.js';
import { inAnotherBrowser } from '../devices.js';
import { cookiesSetBy } from './set-cookies.js';
import type { Arrival } from './sites.js';

/** A cookie that a page sets, and that keeps it from being stored. */
export interface BlockingCookie {
  name: string;
  plugin: string | undefined;
  remedy: string;
}

export interface Storing {
  stored: boolean;
  /** Why not, as in `Cache-Status`. */
  detail?: string | undefined;
  /** How long Hoistway took to answer a repeated request. */
  answerMs: number;
  /** Another visitor gets another page from the site, and would get this one from the cache. */
  differs?: boolean | undefined;
  cookies?: BlockingCookie[] | undefined;
}

/** A `Set-Cookie` is stored only once several responses have had the same value. */
const maxRequests = 10;

async function askUntilSettled(
  { site, url, visitor }: Arrival,
  settings: Settings,
): Promise<Storing> {
  const proxy = await site.through(settings);
  for (let asked = 1; ; asked++) {
    const started = performance.now();
    const { headers } = await site.fetch(proxy, url, visitor);
    const answerMs = Math.round(performance.now() - started);
    const status = String(headers['cache-status']).split('Hoistway; ').at(-1)!;
    if (status.startsWith('hit')) return { stored: true, answerMs };
    const detail = /detail=([\w-]+)/.exec(status)?.[1];
    const isSettled = asked > 1 && detail !== undefined && detail !== 'set-cookie';
    if (isSettled || asked === maxRequests) return { stored: false, detail, answerMs };
  }
}

/** Whether the page is stored under these settings, and every cookie that stands in the way. */
export async function askStore(arrival: Arrival, settings: Settings): Promise<Storing> {
  const { site, url, visitor } = arrival;
  const roleOf = cookieRoles(settings.pageCache);
  const set = (await cookiesSetBy(arrival)).filter(({ name }) => roleOf(name) !== 'ignored');
  // The cache would take a visitor's own value for a shared one, since the recording repeats it.
  const own = set.filter(({ isOwn }) => isOwn);
  const ignorable = own.map(({ name }) => name).filter(canBeListed);
  const patch = ignorable.length > 0 ? { 'pageCache.ignoredCookies': ignorable } : undefined;
  const rest = await askUntilSettled(arrival, patch ? patched(settings, patch) : settings);

  const personal = set.filter(({ name }) => roleOf(name) === 'personal');
  const others =
    personal.length > 0 ? personal : set.filter((one) => roleOf(one.name) !== 'variant');
  const blocking = new Set([...own, ...(rest.detail === 'set-cookie' ? others : [])]);
  if (blocking.size === 0) return rest;
  const html = String((await site.fetch(site.direct, url, visitor)).body);
  const cookies = [...blocking].map(({ name }) => {
    const { plugin, remedy } = adviceOnSetCookie(name, html);
    // `rest` is what ignoring it gave. A session may also be what sends the headers that forbid storing.
    const isInVain = ignorable.includes(name) && !rest.stored && rest.detail !== 'set-cookie';
    const holds = roleOf(name) === 'personal' || (canBeListed(name) && !isInVain);
    return { name, plugin, remedy: holds ? remedy : `${howToStop(name, html)}.` };
  });
  return { ...rest, stored: false, detail: rest.detail ?? 'set-cookie', cookies };
}

/** As `askStore`, and whether a stored page is also the one that the site gives another visitor. */
export async function tryStoring(arrival: Arrival, settings: Settings): Promise<Storing> {
  const storing = await askStore(arrival, settings);
  if (!storing.stored) return storing;
  const { site, url, visitor } = arrival;
  const { headers } = await site.fetch(site.direct, url, visitor);

  // Someone with another browser and language, and a history. What the cache tells apart stays the same.
  const apart = [...members(headers.vary), ...members(settings.pageCache.variantHeaders)];
  const traits = {
    'user-agent': inAnotherBrowser(visitor['user-agent']),
    'accept-language': 'de-DE,de;q=0.9',
    cookie: [visitor.cookie, '_ga=GA1.1.1.1'].filter(Boolean).join('; '),
  };
  const other = { ...visitor, ...without(traits, new Set(apart)) };
  const ask = (as: object) => (): Promise<string | undefined> =>
    site.recorder.askAfresh(url, { ...as });
  const first = await ask(visitor)();
  const found =
    first === undefined ? undefined : await findDifference(first, ask(other), ask(visitor));
  return { ...storing, differs: found !== undefined || undefined };
}
