/** Watches a view frame by frame, to see why its largest image is painted long after it has arrived. */
import type { Stage } from '../browser/stage.js';
import { Link, phoneNetwork } from '../network/link.js';
import type { Arrival } from '../site/sites.js';
import { type LargestImage, readVitals } from '../timing/vitals.js';

/** What kept the element from showing the image, in the last frame in which anything did. */
type Obstacle = 'unparsed' | 'added' | 'unnamed' | 'script' | 'animation' | 'hidden';

export interface ImageDelay {
  /** `drawing` is left where the image was in place, and the page's thread was mostly free. */
  cause: Obstacle | 'busy' | 'drawing';
  /** From when it could have been painted until it was. */
  ms: number;
}

interface Held {
  obstacle: Obstacle;
  at: number;
}

/** Watching takes time of its own, so it has a view that is not timed. Undefined where another paint was its largest. */
export function watchImageDelay(
  stage: Stage,
  page: Arrival,
  target: string,
  image: LargestImage,
): Promise<ImageDelay | undefined> {
  const route = { site: page.site, target, link: new Link(phoneNetwork) };
  return stage.visit(page, 'timedPhone', route, async ({ tab }) => {
    await tab.addInitScript(watchElements, image);
    await stage.untilIdle();
    await tab.goto(page.url.href);
    const { largestImage, fcp, lcp } = await readVitals(tab);
    if (largestImage?.url !== image.url) return undefined;
    const from = Math.max(largestImage.arrived, fcp);
    const { held, busyMs } = await tab.evaluate(readWatch, { from, to: lcp });
    const ms = Math.round(lcp - from);
    if (held && held.at - from >= ms / 2) return { cause: held.obstacle, ms };
    return { cause: busyMs >= ms / 2 ? 'busy' : 'drawing', ms };
  });
}

/** Runs inside the page, before its scripts. It watches each element that could turn out to be the image. */
function watchElements({ url, tag, className }: LargestImage): void {
  const held = new WeakMap<Element, Held>();
  const shown = new WeakSet<Element>();
  const changed = new Set<Node>();
  let last = { at: 0, isParsing: true };
  Reflect.set(window, Symbol.for('hoistway.held'), held);
  // The parser changes no attribute, so a script did.
  new MutationObserver((all) => all.forEach(({ target }) => changed.add(target))).observe(
    document,
    { attributes: true, subtree: true },
  );

  function isInSight(element: Element): boolean {
    const { top, left, right, bottom } = element.getBoundingClientRect();
    const isInView = bottom > Math.max(top, 0) && right > Math.max(left, 0);
    return (
      isInView &&
      top < innerHeight &&
      left < innerWidth &&
      element.checkVisibility({ checkOpacity: true, checkVisibilityCSS: true })
    );
  }
  function hasAddress(element: Element): boolean {
    if (element instanceof HTMLImageElement) return element.currentSrc === url;
    return [null, '::before', '::after'].some(
      (part) => tag === 'video' || getComputedStyle(element, part).backgroundImage.includes(url),
    );
  }
  function isAnimated(element: Element): boolean {
    return document.getAnimations().some((animation) => {
      const effect = animation.effect as KeyframeEffect | null;
      const frames = effect?.target?.contains(element) ? effect.getKeyframes() : [];
      return frames.some(
        (frame) => 'opacity' in frame || 'visibility' in frame || 'transform' in frame,
      );
    });
  }
  function lookAt(element: Element, at: number): void {
    if (!held.has(element))
      held.set(element, { obstacle: last.isParsing ? 'unparsed' : 'added', at: last.at });
    const before = held.get(element)!;
    if (!hasAddress(element)) held.set(element, { obstacle: 'unnamed', at });
    else if (!isInSight(element))
      held.set(element, { obstacle: isAnimated(element) ? 'animation' : 'hidden', at });
    else {
      if (before.obstacle === 'hidden' && [...changed].some((node) => node.contains(element)))
        before.obstacle = 'script';
      shown.add(element);
    }
  }
  requestAnimationFrame(function look() {
    const at = performance.now();
    for (const element of document.getElementsByTagName(tag)) {
      const mayBeIt = tag === 'img' || (element.classList[0] ?? '') === className;
      if (mayBeIt && !shown.has(element)) lookAt(element, at);
    }
    changed.clear();
    last = { at, isParsing: document.readyState === 'loading' };
    requestAnimationFrame(look);
  });
}

/** Runs inside the page. */
function readWatch({ from, to }: { from: number; to: number }): { held?: Held; busyMs: number } {
  const entries = (type: string): PerformanceEntry[] => {
    const observer = new PerformanceObserver(() => undefined);
    observer.observe({ type, buffered: true });
    return observer.takeRecords();
  };
  const { element } = entries('largest-contentful-paint').at(-1) as LargestContentfulPaint;
  const held = Reflect.get(window, Symbol.for('hoistway.held')) as WeakMap<Element, Held>;
  const busyMs = entries('longtask').reduce(
    (sum, { startTime, duration }) =>
      sum + Math.max(0, Math.min(to, startTime + duration) - Math.max(from, startTime)),
    0,
  );
  return { held: element ? held.get(element) : undefined, busyMs };
}
