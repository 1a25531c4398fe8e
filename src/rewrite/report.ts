import { remembered } from '../html/remember.js';
import type { PassName } from '../passes/list.js';
import type { Plan } from '../plan/plan.js';
import type { PageReason } from '../reasons.js';
import type { AnyScriptReason, AnySheetReason } from './reasons.js';

/** How many changes were made, by what made them. */
export type Changes = Partial<Record<PassName | 'hooks' | 'blockStyles' | 'thrift', number>>;

/** What became of one link or style element. */
export interface SheetReport {
  kind: 'link' | 'style';
  /** The name that WordPress knows it by. */
  handle?: string;
  id?: string;
  url?: string;
  /** Its size as served, where that is known. */
  bytes?: number;
  /** The passes that changed it, in order. */
  passes: PassName[];
  /** Why no more was done. */
  reason?: AnySheetReason;
  /** The response header that made it `private`, such as `Vary: Cookie`. */
  header?: string;
}

/** What became of one script element. */
export interface ScriptReport {
  /** The name that WordPress knows it by. */
  handle?: string;
  id?: string;
  /** Absent for an inline script. */
  url?: string;
  /** Its size, where that is known. */
  bytes?: number;
  /** The passes that changed it, in order. */
  passes: PassName[];
  /** Why it did not move to the gate. */
  reason?: AnyScriptReason;
  /** The response header that made it `private`, such as `Vary: Cookie`. */
  header?: string;
}

/** What became of a page. */
export interface PageReport {
  /** Why it goes out as it came. */
  reason?: PageReason;
  changes: Changes;
  sheets: SheetReport[];
  scripts: ScriptReport[];
}

/** A copy that the caller may keep and change. */
export function reportOf({
  reason,
  changes = {},
  sheets,
  scripts,
}: Omit<PageReport, 'changes'> & { changes?: Changes }): PageReport {
  return structuredClone({ reason, changes, sheets, scripts });
}

/** A report outlives its page, which a slice of the page's text would keep alive. */
const ownCopyOf = remembered((text) => text);
const own = (text: string | undefined): string | undefined => text && ownCopyOf(text);

/** In the order of the origin's page. */
export function reportOn(plan: Plan): SheetReport[] {
  const slots = [...plan.slots, ...plan.dropped];
  const copies = slots.filter(({ place }) => place === 'copy');
  return slots
    .filter(({ place }) => place !== 'copy')
    .sort((a, b) => a.element.start - b.element.start)
    .map((slot) => {
      const { element, handle, id, url, sheet, fixed, tied, provisional, cause } = slot;
      const { fate, passes = [], reason } = plan.verdicts.get(slot) ?? {};
      const why = fixed ?? reason ?? (fate?.kind === 'font' ? undefined : tied);
      const copy = copies.find((other) => other.element === element);
      const copied = copy && plan.verdicts.get(copy)?.passes;
      const linked = element.name === 'link';
      return {
        kind: linked ? 'link' : 'style',
        handle: own(handle),
        id: own(id),
        url: url?.href,
        bytes: linked
          ? (sheet ?? provisional)?.file?.size
          : element.content.end - element.content.start,
        passes: (copied ? [...new Set([...copied, ...passes])] : passes) as PassName[],
        reason: why as AnySheetReason | undefined,
        ...(why === 'private' && cause),
      };
    });
}

export function reportOnScripts(plan: Plan): ScriptReport[] {
  return plan.scripts
    .filter(({ timing }) => timing !== 'data')
    .map((script) => {
      const { element, handle, id, url, size, cause } = script;
      const { passes = [], reason } = plan.verdicts.get(script) ?? {};
      return {
        handle: own(handle),
        id: own(id),
        url: url?.href,
        bytes: url ? size : element.content.end - element.content.start,
        passes: passes as PassName[],
        reason: reason as AnyScriptReason | undefined,
        ...(reason === 'private' && cause),
      };
    });
}
