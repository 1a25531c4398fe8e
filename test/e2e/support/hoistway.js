import { pino } from 'pino';
import { compareSnapshots } from '../../../dist/check/compare/compare.js';
import { describeDifference } from './differences.js';
import { schema } from '../../../dist/config/schema.js';
import { createProxy } from '../../../dist/library/server.js';
import { view, visit } from './browser.js';

const SHOWN_DIFFERENCES = 10;

/** Starts the real proxy in front of `origin`, on a free port. */
export async function startHoistway(origin, settings = {}) {
  // A page waits for its sheets, so that what it gets does not depend on the machine's load.
  const cache = { waitMs: 20_000, ...settings.cache };
  const app = await createProxy(
    schema.parse({ origin, timeouts: { queueMs: 600_000 }, ...settings, cache }),
    pino({ level: 'silent' }),
  );
  const url = await app.listen({ host: '127.0.0.1', port: 0 });
  return { url, origin, stop: () => app.close() };
}

/** Fills Hoistway's cache, and lets WordPress create what it creates on a page's first view. */
export async function warm(hoistway, path) {
  const response = await fetch(hoistway.url + path, { headers: { accept: 'text/html' } });
  await response.arrayBuffer();
}

/**
 * Loads a path from the origin and through Hoistway. `outcome` is the X-Hoistway header, and
 * `summary` the first differences in words. `tabs` are two open ones to use.
 */
export async function compareThroughHoistway(
  browser,
  hoistway,
  path,
  { tabs, ...contextOptions } = {},
) {
  await warm(hoistway, path);
  const [direct, proxied] = await Promise.all(
    [hoistway.origin, hoistway.url].map((base, side) =>
      tabs ? view(tabs[side], base + path) : visit(browser, base + path, contextOptions),
    ),
  );
  const differences = compareSnapshots(direct.snapshot, proxied.snapshot);
  return {
    direct,
    proxied,
    outcome: proxied.headers['x-hoistway'],
    differences,
    summary: differences.slice(0, SHOWN_DIFFERENCES).map(describeDifference),
  };
}
