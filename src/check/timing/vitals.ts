/** Measures one view of a page. */
import type { Page } from 'playwright-core';

export interface LargestImage {
  url: string;
  bytes: number;
  asked: number;
  arrived: number;
  /** Of the element that draws it. */
  tag: string;
  className: string;
  isLazy: boolean;
  isUrgent: boolean;
}

/** Times are milliseconds from the start of the navigation, and sizes compressed bytes. */
export interface Vitals {
  lcp: number;
  fcp: number;
  cls: number;
  /** How many images in the first screen have no width and height. */
  unsizedImages: number;
  /** The area of the largest paint. */
  largestArea: number;
  largestImage: LargestImage | undefined;
  /** The URLs of the requests that blocked rendering. */
  blockingSheets: string[];
  blockingScripts: string[];
  /** By those URLs: how long after the HTML each arrived. */
  waits: Record<string, number>;
  htmlBytes: number;
}

/** Call it once the page has loaded. */
export function readVitals(page: Page): Promise<Vitals> {
  return page.evaluate(async () => {
    // Paint entries are reported a little after their frame.
    for (let tries = 0; tries < 40; tries++) {
      const painted = performance.getEntriesByName('first-contentful-paint').length > 0;
      await new Promise((resolve) => setTimeout(resolve, 100));
      if (painted) break;
    }
    function buffered<Entry>(type: string): Entry[] {
      const observer = new PerformanceObserver(() => undefined);
      observer.observe({ type, buffered: true });
      return observer.takeRecords() as Entry[];
    }
    type Resource = PerformanceResourceTiming & { renderBlockingStatus: string };
    const resources = performance.getEntriesByType('resource') as Resource[];
    const [navigation] = performance.getEntriesByType('navigation') as Resource[];
    const fcp = performance.getEntriesByName('first-contentful-paint')[0]?.startTime ?? 0;
    // Chromium sometimes gives that status to the preload of a script that has moved to the gate.
    const preloads = document.querySelectorAll<HTMLLinkElement>('link[data-hoistway][as=script]');
    const moved = [...preloads].map(({ href }) => href);
    const blocking = resources.filter(
      (entry) => entry.renderBlockingStatus === 'blocking' && !moved.includes(entry.name),
    );
    const urls = (scripts: boolean): string[] =>
      blocking
        .filter((entry) => (entry.initiatorType === 'script') === scripts)
        .map(({ name }) => name);
    const largest = buffered<LargestContentfulPaint>('largest-contentful-paint').at(-1);
    // A preload that did not match is followed by the request that counts.
    const image = resources.findLast(
      ({ name, responseEnd }) => name === largest?.url && responseEnd <= largest.startTime,
    );
    const element = largest?.element;
    const isUnsized = (one: HTMLImageElement): boolean =>
      one.height > 1 &&
      one.getBoundingClientRect().top < innerHeight &&
      !one.hasAttribute('height') &&
      getComputedStyle(one).aspectRatio === 'auto' &&
      !/^(absolute|fixed)$/.test(getComputedStyle(one).position);
    return {
      fcp,
      lcp: largest?.startTime ?? fcp,
      largestArea: largest?.size ?? 0,
      largestImage: image && {
        url: image.name,
        bytes: image.encodedBodySize,
        asked: image.startTime,
        arrived: image.responseEnd,
        tag: element?.localName ?? 'img',
        className: element?.classList[0] ?? '',
        isLazy: element?.getAttribute('loading') === 'lazy',
        isUrgent: element?.getAttribute('fetchpriority') === 'high',
      },
      unsizedImages: [...document.images].filter(isUnsized).length,
      cls: buffered<{ value: number }>('layout-shift').reduce((sum, { value }) => sum + value, 0),
      blockingSheets: urls(false),
      blockingScripts: urls(true),
      waits: Object.fromEntries(
        blocking.map(({ name, responseEnd }) => [
          name,
          responseEnd - (navigation?.responseEnd ?? 0),
        ]),
      ),
      htmlBytes: navigation?.encodedBodySize ?? 0,
    };
  });
}
