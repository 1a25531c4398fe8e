import { once } from 'node:events';
import { setTimeout } from 'node:timers/promises';
import { startWatched } from '../../admin/stack.js';
import { page } from '../../rewrite/passes/rewriting.js';
import { answer, open, request, startOrigin } from '../../support/servers.js';

export const LOGIN = { cookie: 'wordpress_logged_in_a1=editor%7C1' };
export const html = (text, headers, status) =>
  answer(page(['', `<p>${text}</p>`]), headers, status);
export const statusOf = ({ headers }) =>
  headers['cache-status'].replace(/^Hoistway; |; ttl=.*/g, '');
export const textOf = ({ text }) => /<p>(.*?)<\/p>/.exec(text)?.[1];

export async function until(isDone) {
  while (!(await isDone())) await setTimeout(5);
}

/** Returns a function that moves the clock on. */
export function skewClock(t) {
  const { now } = Date;
  let skew = 0;
  Date.now = () => now() + skew;
  t.teardown(() => (Date.now = now));
  return (ms) => (skew += ms);
}

export async function startReplica(t, origin, pageCache, settings) {
  const stack = await startWatched(t, origin, {
    timeouts: { queueMs: 600_000 },
    ...settings,
    pageCache: { enabled: true, checkShare: 0, storeWaitMs: 1500, ...pageCache },
  });
  const ask = (method) => (path, headers, body) =>
    request(stack.proxy, path, { method, body, headers: { host: 'site.test', ...headers } });
  const admin = (path, method) => request(stack.admin, path, { method });
  return { ...stack, get: ask('GET'), post: ask('POST'), ask, admin, adminUrl: stack.admin.url };
}

/** `routes` may be changed while it runs. `asked` lists the origin's requests for a path. */
export async function startSite(t, routes, pageCache, settings) {
  const origin = await startOrigin(t, routes);
  const asked = (path = '/') => origin.requests.filter(({ url }) => url.split('?')[0] === path);
  const replica = await startReplica(t, origin, pageCache, settings);
  return { ...replica, origin, asked, later: skewClock(t) };
}

/** A listener whose answers wait for `release`. */
export function held(listener) {
  let release;
  const released = new Promise((resolve) => (release = resolve));
  return Object.assign((...exchange) => released.then(() => listener(...exchange)), { release });
}

export const from = (address) => ({ 'x-forwarded-for': address });
export const json = (value, status) =>
  answer(JSON.stringify(value), { 'content-type': 'application/json' }, status);
/** A page whose text is read from the request. */
export const showing = (read, headers) => (asked, response) =>
  html(read(asked), headers)(asked, response);

/** The page cache of the top level, and a wait for the end of its work in the background. */
export const cacheOf = ({ running }) => running('pageCache').sites.at(-1);
export async function settled(site) {
  const { scheduler, checks, feeds } = cacheOf(site);
  const isReading = () => [...feeds.feeds.values()].some((feed) => feed.job);
  await until(() => scheduler.own.size + scheduler.queued + checks.running === 0 && !isReading());
}

/** Sends a request, and hangs up once `hasArrived`. */
export async function leave({ proxy }, path, { body, ...options }, hasArrived) {
  const headers = { host: 'site.test', ...options.headers };
  let closed;
  const onRequest = ({ url }, response) => url === path && (closed ??= once(response, 'close'));
  proxy.app.server.on('request', onRequest);
  const sent = open(proxy, path, { ...options, headers }).on('error', () => undefined);
  sent.end(body);
  await until(hasArrived);
  proxy.app.server.off('request', onRequest);
  sent.destroy();
  await closed;
}
