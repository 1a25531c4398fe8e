import { unseenUrl } from '../sides/relay.js';
import { WIDTHS } from './browser.js';
import { visit } from './visit.js';

/** Times a page at one width, and gives a result for each view and side. */
export async function measure(rig, servers, { label, url, width, views, runs, unseen }) {
  const sides = await servers.warm(url, WIDTHS[width].userAgent);
  for (const side of sides) {
    for (const warning of side.warnings) console.error(`  ${side.name}: ${warning}`);
    await visit(rig, { url, width, side, views: [] });
    if (await servers.warmImages(side, url, rig.front.sent())) {
      await visit(rig, { url, width, side, views: [] });
    }
  }

  const visits = new Map(sides.map((side) => [side, []]));
  for (let run = 0; run < runs; run++) {
    // Each run starts with another side, so that none always follows the same one.
    for (const turn of sides.keys()) {
      const side = sides[(run + turn) % sides.length];
      const asked = unseen ? unseenUrl(url) : url;
      visits.get(side).push(await visit(rig, { url: asked, width, side, views }));
    }
  }

  return views.flatMap((view) =>
    sides.map((side) => ({
      page: label,
      url: url.href,
      width,
      view,
      side: side.name,
      outcome: side.outcome,
      warnings: side.warnings,
      runs: visits.get(side).map((figures) => figures[view]),
    })),
  );
}
