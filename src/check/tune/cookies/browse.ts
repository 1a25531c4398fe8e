/** Browses a site as two visitors do, and gives the cookies that they are left with. */
import { setTimeout as sleep } from 'node:timers/promises';
import type { Page, Response } from 'playwright-core';
import { type Cookies, setCookiesIn } from '../../access.js';
import type { Stage, Visit } from '../../browser/stage.js';
import { visitorOf, type Width } from '../../devices.js';
import type { Arrival } from '../../site/sites.js';
import { takeStep } from '../../use/steps.js';
import { acceptBanner } from './banner.js';
import { linksToFollow, readLinks } from '../../browser/links.js';

export interface Browsed {
  /** Every cookie of either visitor, with its last value. */
  cookies: Cookies;
  /** The names of those that have the same value for both. */
  shared: Set<string>;
  /** The pages that links led to. */
  linked: URL[];
  hasAccepted: boolean;
}

const maxLinks = 3;
/** A banner often comes after a delay, and a script sets its cookies a moment after a load or a click. */
const [bannerWaitMs, pollMs, lingerMs] = [3000, 250, 500];
const loadMs = 30_000;
/** Most visitors come by a link. Without one, a cookie for their source would hold its default. */
const referer = 'http://example.com/';

/** `clicks` are the selectors of `--click`. */
export async function browse(stage: Stage, pages: Arrival[], clicks: string[]): Promise<Browsed> {
  const first = pages[0]!;
  const { site } = first;
  const given = pages.map(({ url }) => url);
  /** The recording gives both visitors one answer to a script's request, and so the same value. */
  const replayed = new Set<string>();
  let linked: URL[] | undefined;
  let hasAccepted = false;

  async function noteReplayed(response: Response): Promise<void> {
    if (response.request().isNavigationRequest()) return;
    const lines = await response.headerValues('set-cookie').catch(() => []);
    for (const name of setCookiesIn({ 'set-cookie': lines }).keys()) replayed.add(name);
  }

  async function walk({ tab, route }: Visit): Promise<Cookies> {
    const cookies: Cookies = new Map();
    async function collect({ href }: URL): Promise<void> {
      await sleep(lingerMs);
      for (const { name, value } of await tab.context().cookies(href)) cookies.set(name, value);
    }
    tab.on('response', (response) => void noteReplayed(response));
    // Some consent tools show no banner to a browser that is driven.
    await tab.addInitScript(() => Object.defineProperty(navigator, 'webdriver', { value: false }));
    await tab.goto(first.url.href, { referer });
    await collect(first.url);

    route.isInUse = true;
    if (await awaitBanner(tab)) hasAccepted = true;
    for (const selector of clicks) await takeStep(tab, { action: 'click', selector, moment: '' });
    await collect(first.url);

    linked ??= linksToFollow(await tab.evaluate(readLinks), given, maxLinks);
    for (const url of [...given.slice(1), ...linked]) {
      route.nextPage = url;
      const answer = await tab
        .goto(url.href, { referer: tab.url(), timeout: loadMs })
        .catch(() => undefined);
      if (answer?.status() !== 200) linked = linked.filter((one) => one !== url);
      await collect(url);
    }
    return cookies;
  }

  // The recording tells devices apart, so each visitor gets pages of their own from the site.
  const visit = (width: Width): Promise<Cookies> => {
    const visitor = { ...first.visitor, ...visitorOf(width) };
    return stage.visit({ ...first, visitor }, width, { site, target: site.direct }, walk);
  };
  const desktop = await visit('desktop');
  const phone = await visit('phone');
  const isShared = (name: string): boolean =>
    desktop.get(name) === phone.get(name) && !replayed.has(name);
  const shared = new Set([...desktop.keys()].filter(isShared));
  return { cookies: new Map([...phone, ...desktop]), shared, linked: linked ?? [], hasAccepted };
}

async function awaitBanner(tab: Page): Promise<boolean> {
  for (let waited = 0; waited < bannerWaitMs; waited += pollMs) {
    // A banner can go away between being found and being pressed.
    if (await acceptBanner(tab).catch(() => false)) return true;
    await sleep(pollMs);
  }
  return false;
}
