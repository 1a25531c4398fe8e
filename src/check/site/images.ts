/** What `convert` saves on a page's images, once their copies are made. */
import { setTimeout as sleep } from 'node:timers/promises';
import { readCopyPath } from '../../features/images/public.js';
import { attribute } from '../../html/page.js';
import { scanPage } from '../../html/scan.js';
import type { Fetched, Site, Visitor } from './site.js';

export interface ImageReport {
  /** The original's. */
  url: string;
  bytes: number;
  sentBytes: number;
  /** As in `avif`, or why the original is sent. */
  result: string;
  /** Of a narrower copy. */
  width?: number;
}

const [maxImages, maxWaitMs, pollMs] = [16, 90_000, 250];

export function totalBytes(images: ImageReport[], key: 'bytes' | 'sentBytes'): number {
  return images.reduce((sum, image) => sum + image[key], 0);
}

/** Without a browser: the preloads, then the `src` of each image. */
export function imagesNamedIn({ body, headers }: Fetched, base: URL): URL[] {
  const page = scanPage(body, headers['content-type']);
  if (typeof page === 'string') return [];
  const tags = [
    ...page.elements.filter((element) => attribute(element, 'as') === 'image'),
    ...page.boxes.filter(({ name }) => name === 'img'),
  ];
  return tags.flatMap(
    (tag) => URL.parse(attribute(tag, 'href') ?? attribute(tag, 'src') ?? '', base.href) ?? [],
  );
}

/** Asks for each as a browser does, until none is pending. */
export async function convertImages(
  site: Site,
  proxy: string,
  urls: URL[],
  visitor: Visitor,
): Promise<ImageReport[]> {
  const own = urls.filter(
    ({ origin, pathname }) => origin === site.url.origin && /\.(jpe?g|png)$/i.test(pathname),
  );
  const chosen = [...new Map(own.map((url) => [url.href, url])).values()].slice(0, maxImages);
  const deadline = Date.now() + maxWaitMs;

  async function settle(url: URL): Promise<ImageReport | []> {
    const { headers, body } = await site.fetch(proxy, url, {
      ...visitor,
      accept: 'image/avif,image/webp,*/*',
    });
    const [, result, saved = 0] =
      /image[;=] ?([\w-]+)(?:; saved=(\d+))?/.exec(String(headers['x-hoistway'])) ?? [];
    if (result === 'pending' && Date.now() < deadline) return sleep(pollMs).then(() => settle(url));
    if (!result || result === 'changed') return [];
    const copy = readCopyPath(url.pathname);
    const original = copy ? new URL(copy.path, url) : url;
    return {
      url: original.href,
      bytes: body.length + Number(saved),
      sentBytes: body.length,
      result,
      width: copy?.width,
    };
  }
  // An image that does not come saves nothing, and says nothing of the page.
  return (await Promise.all(chosen.map((url) => settle(url).catch((): [] => [])))).flat();
}
