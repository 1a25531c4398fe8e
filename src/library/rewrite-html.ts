/** The rewrite without HTTP, for build steps and other servers. */
import { LRUCache } from 'lru-cache';
import { type Asset, type AssetReason, type Found, kinds, weigh } from '../assets/kinds/list.js';
import type { WholeKind } from '../assets/kinds/whole.js';
import type { KindName, Loader } from '../assets/loader.js';
import { isServedByOrigin } from '../assets/origin-fetcher.js';
import { readOptions } from '../config/options.js';
import type { Options } from '../config/schema.js';
import { digestOf } from '../digest.js';
import { badSetting } from '../errors.js';
import { passesOf } from '../features/all.js';
import { loadBlockStyles } from '../rewrite/block-styles/load.js';
import type { ListedPass } from '../rewrite/passes/list.js';
import { type PageReport, reportOf } from '../rewrite/report.js';
import { rewritePage } from '../rewrite/rewrite.js';
import { inItsTurn } from '../steps.js';
import { warn } from './warn.js';

type Text = string | Uint8Array | null | undefined;

/** Some passes are left out: only the proxy can serve a file, or fetch one's ranges. */
export interface RewriteOptions extends Pick<
  Options,
  Exclude<ListedPass['name'], 'bundle' | 'video'> | 'thrift' | 'exclude' | 'keep' | 'blockStyles'
> {
  /** The page's address in the browser. */
  url: string | URL;
  /** Gives a sheet on the page's host, or undefined to leave it a link. */
  loadSheet(url: URL): Text | Promise<Text>;
  /** Gives a script on the page's host. One that it does not give stays where it is. */
  loadScript?(url: URL): Text | Promise<Text>;
  /** The page's Content-Type header, where it is given as bytes. */
  contentType?: string;
  /** The Content-Security-Policy header that it will be sent with. */
  contentSecurityPolicy?: string;
}

export interface RewriteResult<Html = string> {
  /** The input, where `report.reason` is set. */
  html: Html;
  report: PageReport;
}

/** By content, so that a file that has changed is read again. */
const read = new LRUCache<string, Found>({ maxSize: 32 * 1024 * 1024 });

/** Text has been decoded already, whatever it says of its own encoding. */
const typeOf = (source: string | Uint8Array, type: string): string | undefined =>
  typeof source === 'string' ? `${type}; charset=utf-8` : undefined;

export function rewriteHtml(html: string, options: RewriteOptions): Promise<RewriteResult>;
export function rewriteHtml(
  html: Uint8Array,
  options: RewriteOptions,
): Promise<RewriteResult<Buffer>>;
export async function rewriteHtml(
  html: string | Uint8Array,
  options: RewriteOptions,
): Promise<RewriteResult<string | Buffer>> {
  /* eslint-disable @typescript-eslint/unbound-method */
  const {
    url: address,
    loadSheet,
    loadScript,
    contentType,
    contentSecurityPolicy,
    ...given
  } = options;
  /* eslint-enable */
  const url = URL.parse(String(address));
  if (!url || !/^https?:$/.test(url.protocol))
    throw badSetting("url must be the page's whole address, such as https://example.com/about/.");
  if (typeof loadSheet !== 'function')
    throw badSetting('loadSheet must be a function that gives the CSS of a URL.');
  if (loadScript !== undefined && typeof loadScript !== 'function')
    throw badSetting('loadScript must be a function that gives the JavaScript of a URL.');
  // A caller that gives no scripts has said nothing of what else blocks, so nothing can be weighed.
  const thrift = { enabled: loadScript !== undefined, ...given.thrift };
  const fixed = { origin: url.origin, bundle: { enabled: false } };
  const { settings, warnings } = readOptions({ ...given, thrift, ...fixed });
  for (const warning of warnings) warn(warning);
  const blockStyles = await loadBlockStyles(settings.blockStyles, warn);
  const featurePasses = await passesOf(settings);

  const sources = { sheet: loadSheet, classic: loadScript, module: loadScript };
  const isGiven = (name: KindName): name is keyof typeof sources => name in sources;
  const load = async (name: KindName, address: URL, encoding?: string): Promise<Found> => {
    if (!isGiven(name)) return 'fetch-failed';
    if (!isServedByOrigin(address, { url, headers: {} }, settings)) return 'foreign';
    const kind: WholeKind<Asset, AssetReason> = kinds[name];
    const text = await sources[name]?.(new URL(address));
    if (text === undefined || text === null) return 'fetch-failed';
    const file = { bytes: Buffer.from(text), contentType: typeOf(text, 'text/plain') };
    if (file.bytes.length > kind.maxBytes(settings.limits)) return kind.tooLarge;
    const key = [name, digestOf(file.bytes), file.contentType, encoding, address.href].join(' ');
    const reading = { url: address, page: url, encoding, limits: settings.limits };
    const loaded = read.get(key) ?? (await kind.read(file, reading));
    read.set(key, loaded, { size: weigh(kind, loaded) });
    return loaded;
  };
  const document = {
    bytes: Buffer.from(html),
    url,
    contentType: typeOf(html, 'text/html') ?? contentType,
    policies: contentSecurityPolicy ? [contentSecurityPolicy] : [],
  };
  const shared = { blockStyles, featurePasses };
  const rewrite = await inItsTurn(() =>
    rewritePage(document, { load } as Loader, settings, shared),
  );
  const bytes = rewrite.reason ? document.bytes : rewrite.bytes;
  return { html: typeof html === 'string' ? bytes.toString() : bytes, report: reportOf(rewrite) };
}
