/** What a page's first paint still waits for and why, in a few lines. */
import { describeCause } from '../rewrite/describe.js';
import { scriptReasons, sheetReasons } from '../rewrite/reasons.js';
import {
  type PageReport,
  pluginOf,
  type ScriptReport,
  type SheetReport,
} from '../rewrite/report.js';
import { scriptName, sheetName } from './sheet-table.js';
import { count } from './wording.js';

const maxNamed = 3;

type Files = Pick<PageReport, 'sheets' | 'scripts'>;

export function countBlockers({ sheets, scripts }: Files): number {
  return [...sheets, ...scripts].filter(({ blocks }) => blocks).length;
}

/** The first line is the verdict. Files with one reason share a line, and those that only follow come last. */
export function describeBlockers(page: Files): string[] {
  const total = countBlockers(page);
  if (total === 0) return ['Nothing blocks the first paint.'];
  const groups = new Map<string, string[]>();
  const add = (
    file: SheetReport | ScriptReport,
    name: string,
    why = 'No pass that is on takes it.',
  ): void => {
    const plugin = pluginOf(file.url);
    const trust = 'hash' in file && `If it is safe to move, add ${file.hash} to move.trust.`;
    const told = [why, describeCause(file), trust].filter(Boolean).join(' ');
    groups.set(told, [...(groups.get(told) ?? []), plugin ? `${name} (${plugin})` : name]);
  };
  const follows = ({ reason }: { reason?: string }): boolean =>
    /^(no-gain|precedes)$/.test(reason ?? '');
  for (const isLate of [false, true]) {
    // An inline script is no request, but may be what holds the others.
    for (const one of page.scripts.filter(
      (file) => (file.blocks ?? file.hash) && follows(file) === isLate,
    ))
      add(one, scriptName(one), one.reason && scriptReasons[one.reason]);
    for (const one of page.sheets.filter((file) => file.blocks && follows(file) === isLate))
      add(one, sheetName(one), one.reason && sheetReasons[one.reason]);
  }
  return [
    `${total === 1 ? 'One file still blocks' : `${count(total)} files still block`} the first paint.`,
    ...[...groups].map(([why, names]) => {
      const more = names.length > maxNamed ? ` and ${count(names.length - maxNamed)} more` : '';
      return `${names.slice(0, maxNamed).join(', ')}${more}: ${why}`;
    }),
  ];
}
