/**
 * A relative URL in a custom property resolves against the sheet that uses the variable, so it
 * cannot be rebased. The sheets that set or use such a variable stay in their files.
 * https://drafts.csswg.org/css-variables/#syntax
 */
import { parseNow } from '../../css/read.js';
import type { Sheet } from '../../css/sheet.js';
import type { Gathered, Slot } from '../plan/gathered.js';
import { isHosted } from '../plan/sheets/font-services.js';
import { sourceOf } from '../plan/sheets/slot-css.js';
import { maxInlineStyleBytes } from './slots.js';

const mayHoldUrl = /url\(|image-set\(/i;

export function tiedByVariables(plan: Gathered): Slot[] {
  const sheets = plan.slots.flatMap(({ sheet }) => sheet ?? []);
  const attributes = plan.page.variableStyles.filter((style) => mayHoldUrl.test(style));
  let budget = maxInlineStyleBytes;
  let unseen = plan.slots.some(
    (slot) => slot.url && (slot.sheet ? slot.sheet.file?.provisional : mayExist(slot)),
  );
  for (const style of new Set(attributes)) {
    const css = (budget -= style.length) > 0 && parseNow(`a{${style}}`, { ascii: false });
    if (css) sheets.push(css);
    unseen ||= budget <= 0;
  }

  // A path from the root means the same in every sheet of the page's own host.
  const oneHost = plan.slots.every(
    ({ sheet }) => !sheet?.file || isHosted(sheet) || sheet.file.url.origin === plan.url.origin,
  );
  const names = new Set<string>();
  for (const { variableUrls } of sheets) {
    for (const [name, reference] of variableUrls) {
      if (!reference.startsWith('//') && !(oneHost && reference.startsWith('/'))) names.add(name);
    }
  }
  if (unseen) for (const name of undefinedImageVariables(sheets)) names.add(name);
  if (names.size === 0) return [];

  addAliases(names, [
    ...plan.slots.map((slot) => slot.sheet?.text ?? sourceOf(plan, slot)),
    ...plan.page.variableStyles,
  ]);
  return plan.slots.filter(({ url, followed, sheet }) => {
    if (!sheet || !(url ?? followed)) return false;
    return [...sheet.variableUrls.keys(), ...variablesIn(sheet.text)].some((one) => names.has(one));
  });
}

/** A sheet of another host, such as a font service's, is taken not to feed this site's variables. */
function mayExist({ tied }: Slot): boolean {
  return tied !== undefined && !['foreign', 'fetch-failed', 'not-css'].includes(tied);
}

/** CSS that was not read may give these a URL. */
function undefinedImageVariables(sheets: Sheet[]): string[] {
  const takesImage = /[{;](?:background|[\w-]*(?:-image|mask)|content|cursor):var\((--[\w-]+)/g;
  const used = new Set(
    sheets.flatMap(({ text }) => [...text.matchAll(takesImage)].map(([, name = '']) => name)),
  );
  return [...used].filter((name) => !sheets.some(({ families }) => families.has(name)));
}

function variablesIn(css: string): string[] {
  return css.match(/--[^\s,:;(){}]+/g) ?? [];
}

/** `--b: var(--a)` hands the URL on. */
function addAliases(names: Set<string>, texts: string[]): void {
  const users = new Map<string, Set<string>>();
  for (const declaration of texts.flatMap((text) => text.split(/[;{}]/))) {
    if (!declaration.trimStart().startsWith('--')) continue;
    const [defined = '', ...used] = variablesIn(declaration);
    for (const name of used) users.set(name, (users.get(name) ?? new Set<string>()).add(defined));
  }
  for (const name of names) for (const user of users.get(name) ?? []) names.add(user);
}
