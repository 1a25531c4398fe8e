/** First views of a page over the modelled link, with and without Hoistway in turn. */
import { Parser } from 'htmlparser2';
import type { Request } from 'playwright-core';
import type { Stage, Visit } from '../browser/stage.js';
import { Link, phoneNetwork } from '../network/link.js';
import type { ImageReport } from '../site/images.js';
import { convertImages } from '../site/images.js';
import type { Site } from '../site/site.js';
import type { Arrival } from '../site/sites.js';
import { readVitals, type Vitals } from './vitals.js';

export interface Timing {
  /** Milliseconds to the largest and the first contentful paint. */
  lcp: number;
  fcp: number;
  /** The sum of the layout shifts until the page has loaded. */
  cls: number;
  /** Sheets and scripts that block rendering. */
  blockingRequests: number;
  /** Uncompressed, in the page and in the sheets that block. */
  blockingCssBytes: number;
  /** Those, and the sheets that load behind. */
  cssBytes: number;
}

/** What the screen shows from that many milliseconds on, as a JPEG in base64. */
export interface Frame {
  ms: number;
  image: string;
}

export interface View {
  timing: Timing;
  frames: Frame[];
}

interface TraceEvent {
  name: string;
  ts: number;
  args?: { snapshot?: string; data?: { documentLoaderURL?: string } };
}

interface Viewed extends View {
  vitals: Vitals;
}

/**
 * Each side is viewed twice, and its sooner paints count: a busy machine only ever adds time.
 * `vitals` are those through Hoistway.
 */
export async function timeViews(
  stage: Stage,
  page: Arrival & { site: Site },
  withFrames: boolean,
): Promise<{ before: View; after: View; vitals: Vitals; images: ImageReport[] | undefined }> {
  const { site, url } = page;
  const visit = <Result>(target: string, use: (visit: Visit) => Promise<Result>): Promise<Result> =>
    stage.visit(
      page,
      'timedPhone',
      { site, target, link: new Link(phoneNetwork) },
      async (lent) => {
        await stage.untilIdle();
        return use(lent);
      },
    );

  async function timeSide(target: string): Promise<Viewed> {
    const first = await visit(target, (lent) => viewWhole(stage, lent, url, withFrames));
    const second = await visit(target, (lent) => viewUntilLargest(lent, url, first.vitals));
    const sooner = (key: 'lcp' | 'fcp'): number =>
      Math.round(Math.min(first.timing[key], second?.[key] ?? Infinity));
    const timing = { ...first.timing, lcp: sooner('lcp'), fcp: sooner('fcp') };
    // The film keeps step with the times that are shown beside it.
    const pace = timing.lcp / (first.timing.lcp || 1);
    const frames = first.frames.map(({ ms, image }) => ({ ms: ms * pace, image }));
    return { timing, frames, vitals: first.vitals };
  }

  const images = site.settings.convert.enabled ? await warmImages(stage, page) : undefined;
  const { timing, frames } = await timeSide(site.direct);
  const { vitals, ...after } = await timeSide(await site.through());
  return { before: { timing, frames }, after, vitals, images };
}

/** Has the images of a phone's view converted, as they are for all visitors but the first. */
async function warmImages(stage: Stage, page: Arrival & { site: Site }): Promise<ImageReport[]> {
  const { site, url, visitor } = page;
  const target = await site.through();
  const asked: URL[] = [];
  await stage.visit(page, 'timedPhone', { site, target }, async ({ tab }) => {
    tab.on('request', (request) => asked.push(new URL(request.url())));
    await tab.goto(url.href);
    await readVitals(tab);
  });
  return convertImages(site, target, asked, visitor);
}

/** The second view ends once it has painted as large a thing as the first, or has had as long. */
async function viewUntilLargest(
  { tab }: Visit,
  url: URL,
  { largestArea, lcp }: Vitals,
): Promise<{ lcp: number; fcp: number } | undefined> {
  await tab.goto(url.href, { waitUntil: 'commit' });
  return tab.evaluate(
    (first) =>
      new Promise<{ lcp: number; fcp: number } | undefined>((resolve) => {
        setTimeout(() => resolve(undefined), first.lcp + 100 - performance.now());
        new PerformanceObserver((list) => {
          const last = list.getEntries().at(-1) as LargestContentfulPaint;
          if (last.size < 0.95 * first.largestArea) return;
          const [paint = last] = performance.getEntriesByName('first-contentful-paint');
          resolve({ lcp: last.startTime, fcp: paint.startTime });
        }).observe({ type: 'largest-contentful-paint', buffered: true });
      }),
    { largestArea, lcp },
  );
}

async function viewWhole(
  { browser }: Stage,
  { tab }: Visit,
  url: URL,
  withFrames: boolean,
): Promise<Viewed> {
  const sheets = new Map<string, Promise<number>>();
  // Whether a sheet that a script asks for later is in by the end is a matter of chance.
  const early = new Set<Request>();
  const note = (request: Request): void => void early.add(request);
  tab.on('request', note).once('domcontentloaded', () => tab.off('request', note));
  tab.on('response', (answer) => {
    const request = answer.request();
    if (request.resourceType() !== 'stylesheet' || !early.has(request) || !answer.ok()) return;
    sheets.set(
      answer.url(),
      answer.body().then(
        ({ length }) => length,
        () => 0,
      ),
    );
  });
  if (withFrames) {
    await browser.startTracing(tab, { screenshots: true, categories: ['blink.user_timing'] });
  }
  let trace: Buffer | undefined;
  const [answer, vitals] = await tab
    .goto(url.href)
    .then(async (response) => [response, await readVitals(tab)] as const)
    .finally(async () => (trace = withFrames ? await browser.stopTracing() : undefined));
  const { lcp, fcp, cls, blockingSheets, blockingScripts } = vitals;

  const inline = answer ? inlineCssBytes(await answer.body()) : 0;
  const bytesOf = async (urls: string[]): Promise<number> => {
    const sizes = await Promise.all([...new Set(urls)].map(async (href) => sheets.get(href)));
    return sizes.reduce((sum: number, size = 0) => sum + size, inline);
  };
  const timing = {
    lcp,
    fcp,
    cls: Number(cls.toFixed(3)),
    blockingRequests: blockingSheets.length + blockingScripts.length,
    blockingCssBytes: await bytesOf(blockingSheets),
    cssBytes: await bytesOf([...sheets.keys()]),
  };
  return { timing, frames: trace ? framesOf(trace) : [], vitals };
}

function inlineCssBytes(html: Buffer): number {
  let bytes = 0;
  let inStyle = false;
  new Parser({
    onopentagname: (name) => (inStyle = name === 'style'),
    onclosetag: () => (inStyle = false),
    ontext: (text) => (bytes += inStyle ? text.length : 0),
  }).end(html.toString('latin1'));
  return bytes;
}

function framesOf(trace: Buffer): Frame[] {
  const { traceEvents } = JSON.parse(String(trace)) as { traceEvents: TraceEvent[] };
  const ordered = traceEvents.toSorted((a, b) => a.ts - b.ts);
  const start = ordered.find(
    ({ name, args }) => name === 'navigationStart' && args?.data?.documentLoaderURL,
  );
  return ordered.flatMap(({ name, ts, args }) =>
    start && name === 'Screenshot' && args?.snapshot && ts >= start.ts
      ? { ms: (ts - start.ts) / 1000, image: args.snapshot }
      : [],
  );
}
