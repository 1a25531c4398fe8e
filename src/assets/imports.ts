/** Follows `@import`s, so that one sheet holds what a browser would fetch in a chain of requests. */
import { LRUCache } from 'lru-cache';
import { parseInSlices } from '../css/read.js';
import { type Import, type Sheet, weightOf } from '../css/sheet.js';
import type { SheetReason } from '../reasons.js';
import type { Loaded } from './loader.js';

const maxImportDepth = 4;
const maxImports = 32;

const joined = new LRUCache<string, Sheet, string>({
  maxSize: 32 * 1024 * 1024,
  sizeCalculation: weightOf,
  ignoreFetchAbort: true,
  fetchMethod: async (_key, _old, { context }) =>
    (await parseInSlices(context, { ascii: false })) ?? undefined,
});

export interface ImportSource {
  /** What the references in a rebased sheet resolve against. */
  base: URL;
  /** `conditions` are those of this import and of the ones that led to it. */
  load: (url: URL, conditions: string) => Loaded | URL | Promise<Loaded | URL>;
}

/** For each import: its sheet, why it has none, or the URL that the caller may load in its place. */
export interface ImportTree {
  sheet: Sheet;
  children: (ImportTree | URL | SheetReason)[];
}

export function loadImports(root: Sheet, source: ImportSource): Promise<ImportTree> {
  let fetches = 0;

  async function follow(sheet: Sheet, chain: string[], outer = ''): Promise<ImportTree> {
    const rules = sheet.traits.has('namespaces') ? [] : sheet.imports;
    const children = rules.map(async ({ reference, conditions }) => {
      const url = URL.parse(reference, source.base.href);
      if (!url || chain.includes(url.href)) return 'imports';
      if (chain.length >= maxImportDepth || ++fetches > maxImports) return 'imports';
      const loaded = await source.load(url, outer + conditions);
      if (typeof loaded === 'string' || loaded instanceof URL) return loaded;
      // The import stays, so that each visitor fetches their own copy.
      return loaded.file?.provisional ?? follow(loaded, [...chain, url.href], outer + conditions);
    });
    return { sheet, children: await Promise.all(children) };
  }

  return follow(root, []);
}

export function leavesOf({ sheet, children }: ImportTree): (Sheet | URL | SheetReason)[] {
  const isTree = (child: ImportTree['children'][0]): child is ImportTree =>
    typeof child === 'object' && 'sheet' in child;
  return [sheet, ...children.flatMap((child) => (isTree(child) ? leavesOf(child) : child))];
}

/**
 * Replaces each import by its CSS. One that cannot be joined stays, and so do those before it. With
 * `takesUrls`, an import that the caller will load itself is removed.
 */
export async function joinImports(
  { sheet, children }: ImportTree,
  maxBytes: number,
  takesUrls = false,
): Promise<Sheet> {
  let text = sheet.text;
  const key = [sheet.hash];
  for (const [index, found] of [...children.entries()].reverse()) {
    if (typeof found === 'string' || (found instanceof URL && !takesUrls)) break;
    const rule = sheet.imports[index]!;
    const child = found instanceof URL ? undefined : await joinImports(found, maxBytes, takesUrls);
    const css = child ? inPlaceOf(rule, child) : '';
    if (css === undefined || text.length + css.length > maxBytes) break;
    text = text.slice(0, rule.start) + css + text.slice(rule.end);
    key.push(child?.hash ?? '-');
  }
  const whole = key.length > 1 && (await joined.fetch(key.join(' '), { context: text }));
  return whole ? { ...whole, file: sheet.file } : sheet;
}

/** Undefined where the sheet would mean something else in the middle of another. */
function inPlaceOf({ conditions }: Import, child: Sheet): string | undefined {
  const { imports, traits, variableUrls } = child;
  if (imports.length > 0 || traits.has('namespaces') || variableUrls.size > 0) return undefined;
  if (conditions === '') return child.text;
  const parts = /^(layer(?:\(([\w.-]+)\))?(?: |$))?(?:supports(\([^()]*\)) ?)?([\w :,.()<=>-]*)$/i;
  const [, layer, name = '', supports, media] = parts.exec(conditions) ?? [];
  if (media === undefined || /\w\(/.test(media) || traits.has('stray-tokens')) return undefined;
  let css = layer ? `@layer ${name}{${child.text}}` : child.text;
  if (media) css = `@media ${media}{${css}}`;
  return supports ? `@supports ${supports}{${css}}` : css;
}
