/**
 * The one element that both sides are timed by. The browser's largest paint can be another on each:
 * it does not count a picture that was transparent when it was first drawn.
 */
import type { Page } from 'playwright-core';

/** Scripts move and wrap elements, so one is known by its file or its text. */
export interface Mark {
  tag: string;
  className: string;
  file: string;
  text: string;
  area: number;
}

/** The browser's largest paint, and the largest picture that the first screen ends with. */
export interface Marks {
  painted: Mark | undefined;
  shown: Mark | undefined;
}

export function readMarks(tab: Page): Promise<Marks> {
  return tab.evaluate(async () => {
    const markOf = (element: Element, url: string, area: number): Mark => ({
      tag: element.localName,
      className: element.classList[0] ?? '',
      file: url.slice(url.lastIndexOf('/') + 1).slice(0, 200),
      text: url ? '' : (element.textContent ?? '').trim().slice(0, 60),
      area,
    });
    const observer = new PerformanceObserver(() => undefined);
    observer.observe({ type: 'largest-contentful-paint', buffered: true });
    const last = observer.takeRecords().at(-1) as LargestContentfulPaint | undefined;

    const pictures = (checkOpacity: boolean): Mark[] =>
      [...document.images]
        .flatMap((image) => {
          const { left, right, top, bottom } = image.getBoundingClientRect();
          const width = Math.min(right, innerWidth) - Math.max(left, 0);
          const height = Math.min(bottom, innerHeight) - Math.max(top, 0);
          // One that fills the screen is a backdrop.
          const isContent =
            width > 0 &&
            height > 0 &&
            width * height < innerWidth * innerHeight &&
            image.currentSrc.startsWith('http');
          const isShown =
            image.naturalWidth > 1 &&
            image.checkVisibility({ checkOpacity, checkVisibilityCSS: true });
          return isContent && isShown
            ? markOf(
                image,
                image.currentSrc,
                Math.min(width * height, image.naturalWidth * image.naturalHeight),
              )
            : [];
        })
        .sort((a, b) => b.area - a.area);

    // A larger picture that is still transparent may be about to fade in.
    const isToCome = (): boolean =>
      (pictures(false)[0]?.area ?? 0) >
      1.25 * Math.max(pictures(true)[0]?.area ?? 0, last?.size ?? 0);
    for (let tries = 0; tries < 15 && isToCome(); tries++)
      await new Promise((resolve) => setTimeout(resolve, 100));
    return {
      painted: last?.element ? markOf(last.element, last.url, last.size) : undefined,
      shown: pictures(true)[0],
    };
  });
}

/** Undefined where each side's largest paint is the main content, and can be taken as it is. */
export function markToWatch(sides: Marks[]): Mark | undefined {
  const largest = (key: keyof Marks): Mark | undefined =>
    sides.flatMap((side) => side[key] ?? []).sort((a, b) => b.area - a.area)[0];
  const [painted, shown] = [largest('painted'), largest('shown')];
  const main = shown && shown.area > 1.25 * (painted?.area ?? 0) ? shown : painted;
  return main && sides.every(({ painted: own }) => own && isSame(own, main)) ? undefined : main;
}

/** A text can differ from view to view, as a clock's does. */
function isSame(a: Mark, b: Mark): boolean {
  const isAlike =
    a.tag === b.tag && a.className === b.className && Math.abs(a.area - b.area) < 0.1 * b.area;
  return a.file === b.file && (a.text === b.text || isAlike);
}

/** Runs inside the page, before its scripts. It leaves the time at which the element first shows. */
export function watchMark({ tag, className, file, text, area }: Mark): void {
  function isShown(element: Element): boolean {
    if (element instanceof HTMLImageElement) {
      if (!element.currentSrc.includes(file) || !element.complete || !element.naturalWidth)
        return false;
    } else if (file) {
      const hasCome = performance
        .getEntriesByType('resource')
        .some(({ name }) => name.includes(file));
      if (!hasCome || (className && !element.classList.contains(className))) return false;
      if (tag !== 'video' && !getComputedStyle(element).backgroundImage.includes(file))
        return false;
    } else if (!element.textContent?.trim().startsWith(text)) return false;
    const isVisible = element.checkVisibility({ checkOpacity: true, checkVisibilityCSS: true });
    return isVisible && areaInView(element) > area / 2;
  }
  /** A slider keeps a slide beside the screen, or in a box without height, until it has started. */
  function areaInView(element: Element): number {
    let { left, right, top, bottom } = element.getBoundingClientRect();
    const boxes = [new DOMRect(0, 0, innerWidth, innerHeight)];
    let outer = element.parentElement;
    for (; outer && outer !== document.body; outer = outer.parentElement)
      if (getComputedStyle(outer).overflowY !== 'visible')
        boxes.push(outer.getBoundingClientRect());
    for (const box of boxes) {
      [left, right] = [Math.max(left, box.left), Math.min(right, box.right)];
      [top, bottom] = [Math.max(top, box.top), Math.min(bottom, box.bottom)];
    }
    return Math.max(0, right - left) * Math.max(0, bottom - top);
  }
  const shown = new Promise((resolve) => {
    requestAnimationFrame(function look() {
      if ([...document.getElementsByTagName(tag)].some(isShown)) resolve(performance.now());
      else requestAnimationFrame(look);
    });
  });
  Reflect.set(window, Symbol.for('hoistway.shown'), shown);
}
