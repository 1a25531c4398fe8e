import { deeds } from './plan/pass.js';
import { scriptReasons, sheetReasons } from './reasons.js';
import type { ScriptReport, SheetReport } from './report.js';

type Described = Pick<SheetReport, 'passes' | 'header' | 'cause'>;

/** As in "See slider-js (my-slider), line 2: document.write." */
export function describeCause({ cause, header }: Omit<Described, 'passes'>): string | undefined {
  if (!cause) return header && `The origin sent ${header}.`;
  const { script, plugin, line, name } = cause;
  const where = [script && (plugin ? `${script} (${plugin})` : script), line && `line ${line}`];
  return `See ${[where.filter(Boolean).join(', '), name].filter(Boolean).join(': ')}.`;
}

function describe(report: Described, why: string | undefined): string {
  const done =
    [...new Set(report.passes)].map((pass) => deeds.get(pass)).join(', then ') || 'left as it is';
  const sentence = `${done.charAt(0).toUpperCase()}${done.slice(1)}.`;
  return [sentence, why, describeCause(report)].filter(Boolean).join(' ');
}

/** What was done to a stylesheet and why no more was, in whole sentences of plain text. */
export function describeSheet(sheet: Described & Pick<SheetReport, 'reason'>): string {
  return describe(sheet, sheet.reason && sheetReasons[sheet.reason]);
}

export function describeScript(script: ScriptReport): string {
  return describe(script, script.reason && scriptReasons[script.reason]);
}
