type Paint = PerformanceEntry & { element: Element | null; url: string };

/** Tells which of the page's files the first screen shows. Nothing in the report is about the visitor. */
export function reportScreen(idOf: (use: string, url: string) => string): void {
  const own = document.currentScript!;
  own.remove();
  const type = 'largest-contentful-paint';
  if (!PerformanceObserver.supportedEntryTypes.includes(type)) return;
  let paint: Paint | undefined;
  new PerformanceObserver((list) => (paint = list.getEntries().pop() as Paint)).observe({
    type,
    buffered: true,
  });

  const urlsIn = (css: string, base: string): string[] =>
    [...css.matchAll(/url\("(.*?)"\)/g)].map(([, url]) => new URL(url!, base).href);

  /** The loaded file of the face that is nearest to the element's text. */
  function fontOf(element: Element): string | undefined {
    const { fontFamily, fontWeight, fontStyle } = getComputedStyle(element);
    const bare = (family: string): string => family.replace(/["']/g, '').toLowerCase();
    const families = bare(fontFamily).split(', ');
    let [best, least]: [string?, number?] = [];
    for (const sheet of document.styleSheets) {
      if (sheet.href && !sheet.href.startsWith(location.origin + '/')) continue;
      for (const rule of sheet.cssRules) {
        if (!(rule instanceof CSSFontFaceRule)) continue;
        const read = (name: string): string => rule.style.getPropertyValue(name);
        const rank = families.indexOf(bare(read('font-family')));
        const file = urlsIn(read('src'), sheet.href ?? document.baseURI).find(
          (url) => performance.getEntriesByName(url)[0],
        );
        const weights = read('font-weight').replace('bold', '700').match(/\d+/g) ?? ['400'];
        const [weight, from, to] = [+fontWeight, +weights[0], +weights.at(-1)!];
        const isAslant = (style: string): boolean => /italic|oblique/.test(style);
        const distance =
          rank * 1e4 +
          (isAslant(read('font-style')) == isAslant(fontStyle) ? 0 : 1e3) +
          Math.max(0, from - weight, weight - to);
        // Of equal faces, the last is usually the one for Latin letters.
        if (file && rank >= 0 && distance <= (least ?? distance)) [best, least] = [file, distance];
      }
    }
    return best && idOf('font', best);
  }

  function look(): object {
    const widths: Record<string, number> = {};
    const isInSight: Record<string, boolean> = {};
    for (const element of [...document.querySelectorAll('body,body *')].slice(0, 4000)) {
      const { top, left, right, bottom, width, height } = element.getBoundingClientRect();
      const shows = top < innerHeight && left < innerWidth && right > 0 && bottom > 0;
      const backgrounds = width * height > 2500 ? getComputedStyle(element).backgroundImage : '';
      const ids = urlsIn(backgrounds, location.href).map((url) => idOf('background', url));
      if (element instanceof HTMLIFrameElement && width) ids.push(idOf('frame', element.src));
      if (element instanceof HTMLImageElement) {
        const id = idOf('image', element.src);
        ids.push(id);
        // A cropped picture is drawn wider than its box.
        const drawn = Math.max(width, (height * element.naturalWidth) / element.naturalHeight || 0);
        if (shows) widths[id] = Math.max(widths[id] ?? 0, Math.ceil((100 * drawn) / innerWidth));
      }
      for (const id of ids) isInSight[id] ||= shows;
    }
    const { element, url } = paint!;
    const image = element instanceof HTMLImageElement ? element.src : undefined;
    return {
      ...own.dataset,
      largest: url
        ? idOf(image ? 'image' : 'background', image ?? url)
        : element && fontOf(element),
      widths: Object.fromEntries(Object.entries(widths).slice(0, 24)),
      outside: Object.keys(isInSight)
        .filter((id) => !isInSight[id])
        .slice(0, 100),
    };
  }

  setTimeout(() => {
    // A browser stops looking for the largest paint at the first press or scroll.
    const isUsed = scrollY > 0 || location.hash || performance.getEntriesByType('first-input')[0];
    if (!paint || isUsed || document.hidden || top != window) return;
    try {
      const body = JSON.stringify(look());
      const init = {
        method: 'POST',
        body,
        credentials: 'omit',
        referrerPolicy: 'no-referrer',
      } as const;
      fetch(location.origin + '/_hoistway/v1/first-screen', init).catch(() => undefined);
    } catch {
      // A sheet that was redirected to another host cannot be read. The page must see no error.
    }
  }, 1000);
}
