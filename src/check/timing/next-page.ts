/** A visit's second page, which is reached as a person does: the pointer rests on its link, and then clicks. */
import { setTimeout as sleep } from 'node:timers/promises';
import type { Locator, Page } from 'playwright-core';
import { linksToFollow, readLinks } from '../browser/links.js';
import type { Stage } from '../browser/stage.js';
import { Link, phoneNetwork } from '../network/link.js';
import { convertImages } from '../site/images.js';
import type { Arrival } from '../site/sites.js';
import { type Speed, speedOf } from './speed.js';
import { readVitals } from './vitals.js';

export interface NextPage {
  url: string;
  /** Milliseconds from the click to the largest paint, on each side. */
  before: number;
  after: number;
  speed: Speed;
}

const [restMs, pressMs] = [500, 80];
const [maxPages, maxLinks] = [4, 8];
const [tryMs, clickMs] = [1000, 30_000];
const views = 2;

/** A link that the pointer can reach, to the `wanted` page or else to one that is safe to open. */
export async function findLink(
  tab: Page,
  wanted?: URL,
): Promise<{ link: Locator; url: URL } | undefined> {
  const links = tab.locator('a[href]');
  const read = await tab.evaluate(readLinks);
  const urls = wanted ? [wanted] : linksToFollow(read, [new URL(tab.url())], maxPages);
  for (const url of urls) {
    const indexes = await links.evaluateAll(
      (all: HTMLAnchorElement[], href) =>
        all.flatMap((one, at) =>
          one.href === href && !one.target && one.checkVisibility() ? at : [],
        ),
      url.href,
    );
    for (const link of indexes.slice(0, maxLinks).map((at) => links.nth(at))) {
      // This times out for a link that keeps moving, as in a ticker.
      const isStill = await link.scrollIntoViewIfNeeded({ timeout: tryMs }).then(
        () => true,
        () => false,
      );
      if (isStill && (await link.evaluate(isOnTop))) return { link, url };
    }
  }
  return undefined;
}

/** Runs inside the page. A banner may cover the link. */
function isOnTop(link: Element): boolean {
  const [{ x = 0, y = 0, width = 0, height = 0 } = {}] = link.getClientRects();
  return link.contains(document.elementFromPoint(x + width / 2, y + height / 2));
}

/** Ends when the next page has loaded. */
export async function followLink(tab: Page, link: Locator): Promise<void> {
  await link.hover({ timeout: clickMs });
  const [before] = await Promise.all([link.boundingBox(), sleep(restMs)]);
  const after = await link.boundingBox();
  // A hover may nudge a link. A slider takes it from under the pointer.
  if (!before || !after || Math.abs(after.x - before.x) > before.width / 2)
    throw new Error('The link to the next page has moved away.');
  const loaded = tab.waitForEvent('load', { timeout: clickMs });
  const click = async (): Promise<void> => {
    await tab.mouse.down();
    await sleep(pressMs);
    await tab.mouse.up();
  };
  await Promise.all([loaded, click()]);
}

/** `targets` answer for the two sides. Undefined where the page has no link that leads to another. */
export async function timeNextPage(
  stage: Stage,
  page: Arrival,
  targets: [string, string],
): Promise<NextPage | undefined> {
  const { site, url, visitor } = page;
  let next: URL | undefined;
  /** Gives the next page's largest paint. */
  const visit = (target: string, link?: Link): Promise<number | undefined> =>
    stage.visit(page, 'timedPhone', { site, target, link }, async ({ tab, route }) => {
      const asked: URL[] = [];
      tab.on('request', (request) => asked.push(new URL(request.url())));
      await tab.goto(url.href);
      // From here on, the site gets nothing that a scroll or a click sets off, but the page itself.
      route.isInUse = true;
      const found = await findLink(tab, next);
      if (!found) return undefined;
      route.nextPage = next = found.url;
      const { status, headers } = await site.fetch(site.direct, next, visitor);
      if (status !== 200 || !headers['content-type']?.startsWith('text/html')) return undefined;
      if (link) await stage.untilIdle();
      await followLink(tab, found.link);
      const { lcp } = await readVitals(tab);
      if (!link && site.settings.convert.enabled) await convertImages(site, target, asked, visitor);
      return lcp || undefined;
    });

  // An untimed visit has the page stored and its images converted, as they are for most visitors.
  for (const target of targets.toReversed())
    if (target !== site.direct && !(await visit(target))) return undefined;
  const times: [number[], number[]] = [[], []];
  for (let round = 0; round < views; round++) {
    for (const [side, target] of targets.entries()) {
      const lcp = await visit(target, new Link(phoneNetwork));
      if (!lcp) return undefined;
      times[side]!.push(lcp);
    }
  }
  const [before = 0, after = 0] = times.map((all) => Math.round(Math.min(...all)));
  return { url: next!.href, before, after, speed: speedOf(...times) };
}
