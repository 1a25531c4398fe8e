/** Every reason for leaving a sheet or a script alone: the shared ones, and each pass's own. */
import * as shared from '../reasons.js';
import { type ListedPass, passes } from './passes/list.js';
import type { Reasons } from './plan/pass.js';

type NamesIn<Given> = Given extends Reasons<infer Name> ? Name : never;
type Own = NamesIn<ListedPass['reasons']>;

export type AnySheetReason = shared.SheetReason | Own;
export type AnyScriptReason = shared.ScriptReason | Own;

function own(subject: 'sheet' | 'script'): Record<Own, string> {
  const texts = passes.map(({ reasons }) => reasons?.subject === subject && reasons.texts);
  return Object.assign({}, ...texts) as Record<Own, string>;
}

export const sheetReasons = { ...shared.sheetReasons, ...own('sheet') };
export const scriptReasons = { ...shared.scriptReasons, ...own('script') };
