/** What was done to each stylesheet and script of a page, for people. */
import { describeScript, describeSheet } from '../rewrite/describe.js';
import type { ScriptReport, SheetReport } from '../rewrite/report.js';
import { markup, type Markup, table } from './markup.js';
import { sheetAddress, size } from './wording.js';

/** Only a sheet has a `kind`. */
export type File = SheetReport | ScriptReport;

export function fileName(file: File): string {
  if ('kind' in file) return file.handle ?? file.id ?? `Unnamed ${file.kind}`;
  return file.id ?? (file.url ? 'Unnamed script' : 'Inline script');
}

export function fileSource(file: File, site: string): string {
  if (!('kind' in file)) return file.url ? sheetAddress(file.url, site) : 'in the page';
  return file.kind === 'style' ? 'style element' : sheetAddress(file.url ?? '', site);
}

export function describeFile(file: File): string {
  return 'kind' in file ? describeSheet(file) : describeScript(file);
}

function fileTable(heading: string, files: File[], site: string): Markup | undefined {
  const row = (file: File): Markup =>
    markup`<tr><td>${fileName(file)}<small>${fileSource(file, site)}</small><td>${size(file.bytes)}<td>${describeFile(file)}${file.reason && markup`<small>reason: ${file.reason}</small>`}`;
  return table([heading, 'As served', 'What was done'], files.map(row));
}

export function sheetTable(sheets: SheetReport[], site: string): Markup | undefined {
  return fileTable('Stylesheet', sheets, site);
}

export function scriptTable(scripts: ScriptReport[], site: string): Markup | undefined {
  return fileTable('Script', scripts, site);
}
