/** Which of a page's links a trial follows. */
import { isPlainPage, mayAct } from '../../html/links.js';

export interface Link {
  href: string;
  /** Its text, classes and `rel`. */
  words: string;
}

/** Runs inside the page. */
export function readLinks(): Link[] {
  const plain = 'a[href]:not([download], [onclick], [role=button], [data-method], [hreflang])';
  return [...document.querySelectorAll(plain)]
    .filter((link) => link instanceof HTMLAnchorElement)
    .filter((link) => link.checkVisibility())
    .map(({ href, innerText, className, rel }) => ({
      href,
      words: `${innerText} ${className} ${rel}`,
    }));
}

/** The site's other plain pages, spread over the page so that they are not all from one menu. */
export function linksToFollow(links: Link[], known: URL[], most: number): URL[] {
  const isKnown = (url: URL): boolean => known.some(({ pathname }) => pathname === url.pathname);
  const [safe, unsafe] = [new Map<string, URL>(), new Set<string>()];
  for (const { href, words } of links) {
    const url = URL.parse(href);
    if (!url || !href.startsWith(`${known[0]?.origin}/`) || url.search || isKnown(url)) continue;
    url.hash = '';
    if (!isPlainPage(url) || mayAct(url, words)) unsafe.add(url.href);
    else safe.set(url.href, url);
  }
  const all = [...safe.values()].filter(({ href }) => !unsafe.has(href));
  const length = Math.min(most, all.length);
  return Array.from({ length }, (_, index) => all[Math.floor((index * all.length) / length)]!);
}
