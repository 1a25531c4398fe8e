/** One first view of a page: its times, its bytes and its film. */
import { Parser } from 'htmlparser2';
import type { Request } from 'playwright-core';
import type { Stage, Visit } from '../browser/stage.js';
import { type Mark, type Marks, readMarks, watchMark } from './main-content.js';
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

export interface Viewed extends View {
  vitals: Vitals;
  marks: Marks;
}

export type Paints = { lcp: number; fcp: number };

/** A further view ends once the main content shows: `mark`, or as large a paint as the first view had. */
export async function viewUntilMain(
  { tab }: Visit,
  url: URL,
  { largestArea, lcp }: Vitals,
  mark: Mark | undefined,
): Promise<Paints | undefined> {
  if (mark) await tab.addInitScript(watchMark, mark);
  await tab.goto(url.href, { waitUntil: 'commit' });
  return tab.evaluate(
    ({ area, untilMs }) => {
      const entry = (type: string, isIt: (one: PerformanceEntry) => boolean): Promise<number> =>
        new Promise((resolve) => {
          new PerformanceObserver((list) => {
            const found = list.getEntries().find(isIt);
            if (found) resolve(found.startTime);
          }).observe({ type, buffered: true });
        });
      const main =
        (Reflect.get(window, Symbol.for('hoistway.shown')) as Promise<number> | undefined) ??
        entry(
          'largest-contentful-paint',
          (one) => (one as LargestContentfulPaint).size >= 0.95 * area,
        );
      const both = Promise.all([
        main,
        entry('paint', ({ name }) => name === 'first-contentful-paint'),
      ]);
      return Promise.race([
        both.then(([shown, fcp]) => ({ lcp: Math.max(shown, fcp), fcp })),
        new Promise<undefined>((resolve) =>
          setTimeout(() => resolve(undefined), untilMs - performance.now()),
        ),
      ]);
    },
    { area: largestArea, untilMs: lcp + (mark ? 5000 : 1500) },
  );
}

export async function viewWhole(
  { browser }: Stage,
  { tab }: Visit,
  url: URL,
  withFrames: boolean,
): Promise<Viewed> {
  const sheets = new Map<string, Promise<Buffer | undefined>>();
  // Whether a sheet that a script asks for later is in by the end is a matter of chance.
  const early = new Set<Request>();
  const note = (request: Request): void => void early.add(request);
  tab.on('request', note).once('domcontentloaded', () => tab.off('request', note));
  tab.on('response', (answer) => {
    const request = answer.request();
    if (request.resourceType() !== 'stylesheet' || !early.has(request) || !answer.ok()) return;
    const body = answer.body().catch(() => undefined);
    sheets.set(answer.url(), body);
  });
  if (withFrames) {
    await browser.startTracing(tab, { screenshots: true, categories: ['blink.user_timing'] });
  }
  let trace: Buffer | undefined;
  const [answer, vitals, marks] = await tab
    .goto(url.href)
    .then(async (response) => [response, await readVitals(tab), await readMarks(tab)] as const)
    .finally(async () => (trace = withFrames ? await browser.stopTracing() : undefined));
  const { lcp, fcp, cls, blockingSheets, blockingScripts } = vitals;

  const inline = answer ? inlineCssBytes(await answer.body()) : 0;
  const bytesOf = async (urls: string[]): Promise<number> => {
    const bodies = await Promise.all([...new Set(urls)].map(async (href) => sheets.get(href)));
    return bodies.reduce((sum, body) => sum + (body?.length ?? 0), inline);
  };
  const timing = {
    lcp,
    fcp,
    cls: Number(cls.toFixed(3)),
    blockingRequests: blockingSheets.length + blockingScripts.length,
    blockingCssBytes: await bytesOf(blockingSheets),
    cssBytes: await bytesOf([...sheets.keys()]),
  };
  return { timing, frames: trace ? framesOf(trace) : [], vitals, marks };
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
