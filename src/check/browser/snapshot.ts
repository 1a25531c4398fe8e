import { tokenize, TokenType } from '@csstools/css-tokenizer';
import { createHash } from 'node:crypto';
import type { Page } from 'playwright-core';
import { readChanges } from './read-changes.js';
import { readStyles, type Row } from './read-styles.js';

export interface ElementStyle {
  /** Tag, id and classes. They help a reader, but can vary between loads and so identify nothing. */
  label: string;
  readonly style: ReadonlyMap<string, string>;
  /** Where two are equal so are the styles, which then need not be built. */
  digest: string;
  /** Whether a property that it lacks was not read, rather than unset. */
  isPartial: boolean;
}

/** Computed styles in document order, by path: `html > body > p:nth-of-type(2)::before`. */
export type Snapshot = ReadonlyMap<string, ElementStyle>;

/**
 * A custom property computes to its source text, which minifying changes. Its tokens are what
 * counts; where lost white space matters, the property that uses the variable shows it.
 */
function spellTokens(css: string): string {
  if (/^[\w#.%-]*$/.test(css)) return css;
  const spacing = [TokenType.Whitespace, TokenType.Comment, TokenType.EOF];
  return tokenize({ css })
    .filter(([type]) => !spacing.includes(type))
    .map(([, text]) => text)
    .join(' ');
}

/** Reads the page as it is now, loaded or not. Running animations are stopped for good. */
export async function takeSnapshot(page: Page): Promise<Snapshot> {
  return snapshotOf(page, await page.evaluate(readStyles), false);
}

/** Quick enough to follow each step. See `readChanges` for what it holds. */
export async function takeBriefSnapshot(page: Page): Promise<Snapshot> {
  return snapshotOf(page, await page.evaluate(readChanges), true);
}

function snapshotOf(page: Page, json: string, isPartial: boolean): Snapshot {
  // The two sides of a comparison may be served from different addresses.
  const local = json.replaceAll(`${new URL(page.url()).origin}/`, '/');
  // A narrower copy is the same picture.
  const rows = JSON.parse(local.replace(/\/_hoistway\/v1\/w\d+-[\da-f]{16}\//g, '/')) as Row[];
  const entries: [path: string, element: ElementStyle][] = [];
  for (const { parent, step, label, changes } of rows) {
    const [parentPath = '', above] = entries[parent] ?? [];
    const inherited = isPartial ? undefined : above;
    const own = Object.entries(changes).map(([property, value]): [string, string] => [
      property,
      property.startsWith('--') ? spellTokens(value) : value,
    ]);
    const text = own
      .map((pair) => pair.join(':'))
      .sort()
      .join('\n');
    const digest = createHash('sha256').update(`${inherited?.digest}${text}`).digest('base64');
    let style: Map<string, string> | undefined;
    const element = {
      label,
      digest,
      isPartial,
      get style() {
        return (style ??= new Map([...(inherited?.style ?? []), ...own]));
      },
    };
    entries.push([parentPath + step, element]);
  }
  return new Map(entries);
}
