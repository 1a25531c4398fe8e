/** Rebuilds a bundle from what its URL says. */
import type { Sheet } from '../css/sheet.js';
import { embeddable, quoted } from '../css/syntax/minify.js';
import { referenceTo } from '../css/syntax/urls.js';
import { type Bundle, contentName } from './bundle-url.js';
import { joinImports, leavesOf, loadImports } from './imports.js';
import type { Loaded, Loader } from './loader.js';

/** Whether every visitor gets this text, and it means the same after another sheet's. */
export function isJoinable(sheet: Sheet): boolean {
  if (sheet.file?.provisional || sheet.file?.guarded) return false;
  return sheet.imports.length === 0 && !sheet.traits.has('namespaces');
}

export interface BuiltBundle {
  chunks: Buffer[];
  /** A hash of the CSS. It differs from the hash in the URL once a source has changed. */
  content: string | undefined;
}

/** Undefined where the URL is not one that Hoistway could have written for this site. */
export async function buildBundle(
  { references, encoding }: Bundle,
  site: URL,
  loader: Loader,
  maxBytes: number,
): Promise<BuiltBundle | undefined> {
  const urls = references.flatMap((reference) => URL.parse(reference, site.href) ?? []);
  if (urls.some((url, index) => referenceTo(url, site) !== references[index])) return undefined;
  const source = { base: site, load: (url: URL) => loader.load('sheet', url, encoding) };
  const parts = await Promise.all(
    urls.map(async (url): Promise<Loaded> => {
      const loaded = await source.load(url);
      if (typeof loaded === 'string') return loaded;
      const tree = await loadImports(loaded, source);
      return leavesOf(tree).includes('pending') ? 'pending' : joinImports(tree, maxBytes);
    }),
  );
  const gone = (part: Loaded): boolean => part === 'fetch-failed' || part === 'not-css';
  if (parts.includes('foreign') || parts.every(gone)) return undefined;

  const sheets = parts.flatMap((part) =>
    typeof part !== 'string' && isJoinable(part) ? part : [],
  );
  if (sheets.reduce((sum, { bytes }) => sum + bytes.length, 0) > maxBytes) return undefined;
  const content = contentName(sheets);
  if (sheets.length === references.length) {
    return { chunks: sheets.map(({ bytes }) => bytes), content };
  }
  // A source can no longer be joined, so the browser gets each sheet from the origin.
  const imports = references.map((reference) => `@import ${quoted(reference)};`).join('');
  return { chunks: [Buffer.from(embeddable(imports, true))], content: undefined };
}
