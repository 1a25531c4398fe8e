/** The ways in which one site is served, each behind a Unix socket that the front can reach. */
import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { startHoistway } from '../../servers/hoistway.js';
import { barePage } from './bare.js';
import { startRelay } from './relay.js';
import { settledImage, settledPage } from './upstream.js';

export const ORIGIN = 'Origin';
export const HOISTWAY = 'Hoistway';
export const BARE = 'Bare';

/** A page waits for its files, so that what it gets does not depend on the machine's load. */
const HOISTWAY_DEFAULTS = { HOISTWAY_CACHE_WAIT_MS: '20000', HOISTWAY_REMOTE_WAIT_MS: '20000' };

export async function startSides({ origin, rivals }, { dir, env, bare, php, relaysHints }) {
  const started = [];
  const relays = new Map();
  let isWarming = true;
  const delayMs = () => (isWarming ? 0 : (php ?? 0));

  async function stop() {
    for (const server of started.splice(0).reverse()) await server.stop();
  }

  async function addSide(name, address, options) {
    const socket = join(dir, `side-${relays.size}.sock`);
    relays.set(name, await startRelay(address, { socket, relaysHints, ...options }));
    started.push(relays.get(name));
  }

  // Hoistway is given the origin's recorded page too, so both sides show the same random parts.
  const recorded = await startRelay(origin, { delayMs });
  started.push(recorded);
  let hoistway;
  try {
    hoistway = await startHoistway(recorded, {
      env: { ...HOISTWAY_DEFAULTS, ...process.env, ...env },
    });
    started.push(hoistway);
    await addSide(ORIGIN, origin, { delayMs });
    await addSide(HOISTWAY, hoistway.url);
    for (const { name, address } of rivals) await addSide(name, address, { delayMs });
    if (bare) await addSide(BARE, origin, { delayMs });
  } catch (error) {
    await stop();
    throw error;
  }

  /** Brings every side to its lasting answer for a page, and gives the sides for the front. */
  async function warm(url, userAgent) {
    isWarming = true;
    const pages = new Map([[ORIGIN, await settledPage(origin, url, userAgent)]]);
    recorded.keep(url, userAgent, pages.get(ORIGIN));
    pages.set(HOISTWAY, await settledPage(hoistway.url, url, userAgent));
    for (const { name, address } of rivals) {
      pages.set(name, await settledPage(address, url, userAgent));
    }
    if (bare) pages.set(BARE, barePage(pages.get(ORIGIN)));
    isWarming = false;

    return [...pages].map(([name, page]) => {
      if (name !== HOISTWAY) relays.get(name).keep(url, userAgent, page);
      const outcome = page.headers['x-hoistway'];
      const warnings = [
        outcome && !page.isStable && 'the answer kept changing',
        outcome?.startsWith('skipped') && outcome,
        !page.headers['content-encoding'] && 'the page is not compressed',
        php !== undefined && !relaysHints && page.hints.length > 0 && '103s need nginx 1.29',
      ].filter(Boolean);
      const { socket } = relays.get(name);
      const learns = name === HOISTWAY && process.env.HOISTWAY_FIRST_SCREEN_ENABLED === 'true';
      return {
        name,
        learns,
        outcome,
        warnings,
        socket,
        hostname: url.hostname,
        cacheKey: randomUUID(),
      };
    });
  }

  /** Waits for Hoistway's copies of the images in `sent`. Says whether the front has to get them anew. */
  async function warmImages(side, page, sent) {
    if (side.name !== HOISTWAY || !process.env.HOISTWAY_CONVERT_ENABLED) return false;
    for (const { url, destination } of sent) {
      const image = new URL(url);
      if (destination === 'image' && image.host === page.host)
        await settledImage(hoistway.url, image);
    }
    side.cacheKey = randomUUID();
    return true;
  }

  return { warm, warmImages, stop };
}
