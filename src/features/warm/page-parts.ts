/** What warming reads from a finished page: its links, and the files of its first images. */
import { Parser } from 'htmlparser2';

export interface Link {
  url: URL;
  /** Its text, classes and `rel`. */
  words: string;
}

const maxImages = 3;
const maxLinks = 2000;
/** How many pixels wide the common screens are. A desktop's image is seldom drawn wider than its `width`. */
const screens = { phone: [720, 1170], desktop: [1350] };

export function linksIn(html: Buffer, page: URL): Link[] {
  const links: Link[] = [];
  let [base, open] = [page, undefined as Link | undefined];
  new Parser({
    onopentag(name, attributes) {
      const { href, rel = '', class: classes = '' } = attributes;
      const url = href === undefined ? null : URL.parse(href, base.href);
      if (name === 'base' && url) base = url;
      if (name !== 'a' || !url || links.length >= maxLinks) return;
      const download = 'download' in attributes ? 'download' : '';
      links.push((open = { url, words: `${rel} ${classes} ${download} ` }));
    },
    ontext: (text) => open && (open.words += text),
    onclosetag: (name) => name === 'a' && (open = undefined),
  }).end(html.toString());
  return links;
}

/** The preloaded images and the first that are not lazy, each in the sizes that such a screen is likely to pick. */
export function firstImagesIn(html: Buffer, page: URL, isPhone: boolean): URL[] {
  const references = new Set<string>();
  let images = 0;
  const add = (src: string | undefined, srcset: string | undefined, width?: string): void => {
    const widths = isPhone ? screens.phone : [...screens.desktop, Number(width) || 0];
    for (const pixels of widths.filter(Boolean)) references.add(pick(srcset, pixels) ?? src ?? '');
  };
  const parser = new Parser({
    onopentag(name, { href, as, imagesrcset, src, srcset, loading, width }) {
      if (name === 'link' && as === 'image') add(href, imagesrcset);
      if (name !== 'img' || loading === 'lazy' || !src || src.startsWith('data:')) return;
      add(src, srcset, width);
      if (++images === maxImages) parser.pause();
    },
  });
  parser.write(html.toString());
  const urls = [...references].flatMap((one) => (one && URL.parse(one, page.href)) || []);
  return urls.filter(({ origin }) => origin === page.origin).slice(0, 4 * maxImages);
}

/** The narrowest file that is at least so wide, or else the widest. */
function pick(srcset = '', pixels: number): string | undefined {
  const files = srcset
    .split(',')
    .map((one) => one.trim().split(/\s+/))
    .filter(([, descriptor = '']) => /^\d+w$/.test(descriptor))
    .map(([reference, descriptor = '']) => ({ reference, width: parseInt(descriptor) }))
    .sort((a, b) => a.width - b.width);
  return (files.find(({ width }) => width >= pixels) ?? files.at(-1))?.reference;
}
