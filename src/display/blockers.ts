/** What a page's first paint still waits for and why, in a few lines. */
import { describeCause } from '../rewrite/describe.js';
import { scriptReasons, sheetReasons } from '../rewrite/reasons.js';
import { type PageReport, pluginOf } from '../rewrite/report.js';
import { type File, fileName } from './sheet-table.js';
import { isAboutConsent } from './trust.js';
import { count } from './wording.js';

const maxNamed = 3;

type Files = Pick<PageReport, 'sheets' | 'scripts'>;

export function countBlockers({ sheets, scripts }: Files): number {
  return [...sheets, ...scripts].filter(({ blocks }) => blocks).length;
}

/** Whether a file blocks only because another one does. */
export const follows = ({ reason }: File): boolean => reason === 'no-gain' || reason === 'precedes';

export function reasonText(file: File): string | undefined {
  return file.reason && ('kind' in file ? sheetReasons[file.reason] : scriptReasons[file.reason]);
}

/**
 * The first line is the verdict. Files with one reason share a line, and those that only follow come
 * last.
 */
export function describeBlockers(page: Files): string[] {
  const total = countBlockers(page);
  if (total === 0) return ['Nothing blocks the first paint.'];
  const files = [
    // An inline script is no request, but may be what holds the others.
    ...page.scripts.filter(({ blocks, hash }) => blocks ?? hash),
    ...page.sheets.filter(({ blocks }) => blocks),
  ];
  const groups = new Map<string, string[]>();
  for (const file of [...files.filter((one) => !follows(one)), ...files.filter(follows)]) {
    const [name, plugin] = [fileName(file), pluginOf(file.url)];
    const why = reasonText(file) ?? 'No pass that is on takes it.';
    const trust =
      'hash' in file &&
      !isAboutConsent(file) &&
      `If it is safe to move, add ${file.hash} to move.trust.`;
    const told = [why, describeCause(file), trust].filter(Boolean).join(' ');
    groups.set(told, [...(groups.get(told) ?? []), plugin ? `${name} (${plugin})` : name]);
  }
  return [
    `${total === 1 ? 'One file still blocks' : `${count(total)} files still block`} the first paint.`,
    ...[...groups].map(([why, names]) => {
      const more = names.length > maxNamed ? ` and ${count(names.length - maxNamed)} more` : '';
      return `${names.slice(0, maxNamed).join(', ')}${more}: ${why}`;
    }),
  ];
}
