import { randomUUID } from 'node:crypto';
import { unseenUrl } from '../sides/relay.js';
import { WIDTHS } from './browser.js';
import { findNextPage, visit } from './visit.js';

async function nextPageOf(rig, side, { url, width, views, next }) {
  if (!views.includes('next')) return undefined;
  const wanted = next && new URL(next, url);
  const found = await findNextPage(rig, { url, width, side, wanted });
  if (!found) console.error(`  No link to ${next ?? 'another page'} can be reached.`);
  return found;
}

/** Times a page at one width, and gives a result for each view and side. */
export async function measure(rig, servers, options) {
  const { label, url, width, runs, unseen } = options;
  const sides = await servers.warm(url, WIDTHS[width].userAgent);
  const next = await nextPageOf(rig, sides[0], options);
  if (next) await servers.warm(next, WIDTHS[width].userAgent);
  const views = options.views.filter((view) => view !== 'next' || next);
  for (const side of sides) {
    for (const warning of side.warnings) console.error(`  ${side.name}: ${warning}`);
    if (side.learns) {
      // The first screen is known from two visitors' reports, and the front then needs the new page.
      for (let n = 0; n < 2; n++)
        await visit(rig, { url, next, width, side, views: [], reports: true });
      await servers.warm(url, WIDTHS[width].userAgent);
      side.cacheKey = randomUUID();
    }
    await visit(rig, { url, next, width, side, views: [] });
    if (await servers.warmImages(side, url, rig.front.sent())) {
      await visit(rig, { url, next, width, side, views: [] });
    }
  }

  const visits = new Map(sides.map((side) => [side, []]));
  for (let run = 0; run < runs; run++) {
    // Each run starts with another side, so that none always follows the same one.
    for (const turn of sides.keys()) {
      const side = sides[(run + turn) % sides.length];
      const asked = unseen ? unseenUrl(url) : url;
      visits.get(side).push(await visit(rig, { url: asked, next, width, side, views }));
    }
  }

  return views.flatMap((view) =>
    sides.map((side) => ({
      page: label,
      url: (view === 'next' ? next : url).href,
      width,
      view,
      side: side.name,
      outcome: side.outcome,
      warnings: side.warnings,
      runs: visits.get(side).map((figures) => figures[view]),
    })),
  );
}
