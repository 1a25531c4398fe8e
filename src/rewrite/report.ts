import { remembered } from '../html/remember.js';
import { Effect } from '../js/facts.js';
import type { PageReason } from '../reasons.js';
import type { PassName } from './passes/list.js';
import { blockersOf } from './plan/blockers.js';
import type { Slot } from './plan/gathered.js';
import type { Plan } from './plan/plan.js';
import { callsOf } from './plan/scripts/callees.js';
import { type Cause, runsWhenParsed, type Script } from './plan/scripts/scripts.js';
import { isScripted } from './plan/sheets/scripted.js';
import type { AnyScriptReason, AnySheetReason } from './reasons.js';

/** How many changes were made, by what made them. */
export type Changes = Partial<Record<PassName | 'hooks' | 'blockStyles' | 'thrift', number>>;

/** What the report says of a sheet and of a script alike. */
interface FileReport<Reason> {
  /** The name that WordPress knows it by. */
  handle?: string;
  id?: string;
  /** Absent where its text is in the page. */
  url?: string;
  /** Its size as served, where that is known. */
  bytes?: number;
  /** The passes that changed it, in order. */
  passes: PassName[];
  /** Why no more was done. */
  reason?: Reason;
  /** What decided that: another script, by its id or path and its plugin, and a line and a name. */
  cause?: { script?: string; plugin?: string; line?: number; name?: string };
  /** The response header that made it `private`, such as `Vary: Cookie`. */
  header?: string;
  /** The first paint still waits for it. */
  blocks?: true;
}

/** What became of one link or style element. */
export interface SheetReport extends FileReport<AnySheetReason> {
  kind: 'link' | 'style';
}

/** What became of one script element. */
export interface ScriptReport extends FileReport<AnyScriptReason> {
  /** Its entry for `move.trust`, where it holds other scripts back. */
  hash?: string;
  /** Beside `hash`: it may watch the page, redirect or write, or was not read through. */
  risky?: true;
  /** The entry of `move.trust` that it matches. */
  trusted?: string;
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
export function reportOf(rewrite: Omit<PageReport, 'changes'> & { changes?: Changes }): PageReport {
  const { reason, changes = {}, sheets, scripts } = rewrite;
  return structuredClone({ reason, changes, sheets, scripts });
}

/** A report outlives its page, which a slice of the page's text would keep alive. */
const ownCopyOf = remembered((text) => text);
const own = (text: string | undefined): string | undefined => text && ownCopyOf(text);

/** The folder of the plugin or theme that a file belongs to. */
export function pluginOf(url = ''): string | undefined {
  return /^[^?]*\/(?:plugins|themes)\/([^/?]+)\//.exec(url)?.[1];
}

function causeIn({ by, line, name, header }: Cause): Pick<SheetReport, 'cause' | 'header'> {
  if (header) return { header };
  if (!by && !name && !line) return {};
  const script = by && (own(by.id) ?? by.url?.pathname ?? 'an inline script');
  const plugin = pluginOf(by?.url?.pathname);
  return { cause: { script, plugin, line, name: own(name) || undefined } };
}

/** A reason names only the first thing that keeps a script in its place. This looks at them all. */
function isRisky(plan: Plan, { facts, element }: Script): boolean {
  if (!facts) return true;
  const { now, early, ever, defines } = facts;
  const isUnread = (one: Script): boolean =>
    runsWhenParsed(one) &&
    one.element.start < element.start &&
    ((one.facts?.now.effects ?? ~0) & Effect.opaque) !== 0 &&
    !one.isTrusted;
  const atLoad = callsOf(plan, now, element.start).reduce(
    (all, { effects }) => all | effects,
    now.effects | early,
  );
  return (
    ((atLoad | ever.effects) & (Effect.watches | Effect.leaves | Effect.writes)) !== 0 ||
    (atLoad & Effect.opaque) !== 0 ||
    (defines.has('@message') && plan.page.names.has('iframe')) ||
    ((atLoad & Effect.callsOut) !== 0 && plan.scripts.some(isUnread))
  );
}

/** In the order of the origin's page. */
export function reportOn(plan: Plan): Pick<PageReport, 'sheets' | 'scripts'> {
  const blockers = new Set(blockersOf(plan).map(({ element }) => element));
  /** One literal makes them all. A spread would give each its own shape in V8's old generation. */
  function reportFor<Reason>(
    { element, handle, id, url }: Slot | Script,
    fileBytes: number | undefined,
    passes: PassName[],
    reason: Reason | undefined,
    cause: Cause | undefined,
  ): FileReport<Reason> {
    const bytes = url ? fileBytes : element.content.end - element.content.start;
    const report: FileReport<Reason> = {
      handle: own(handle),
      id: own(id),
      url: url?.href,
      bytes,
      passes,
      reason,
    };
    if (blockers.has(element)) report.blocks = true;
    return cause ? Object.assign(report, causeIn(cause)) : report;
  }

  const slots = [...plan.slots, ...plan.dropped];
  const copies = slots.filter(({ place }) => place === 'copy');
  const sheets = slots
    .filter(({ place }) => place !== 'copy')
    .sort((a, b) => a.element.start - b.element.start)
    .map((slot): SheetReport => {
      const { element, sheet, fixed, tied, provisional } = slot;
      const { fate, passes = [], reason, cause } = plan.verdicts.get(slot) ?? {};
      // A link that scripts use can still be deferred, so what kept it from that says more.
      const why = isScripted(slot)
        ? (reason ?? fixed)
        : (fixed ?? reason ?? (fate?.kind === 'font' ? undefined : tied));
      const copy = copies.find((other) => other.element === element);
      const copied = copy && plan.verdicts.get(copy)?.passes;
      const report = reportFor(
        slot,
        (sheet ?? provisional)?.file?.size,
        copied ? [...new Set([...copied, ...passes])] : passes,
        why as AnySheetReason | undefined,
        cause ?? (why === (fixed ?? tied) ? slot.cause : undefined),
      );
      return { kind: element.name === 'link' ? 'link' : 'style', ...report };
    });

  const shut = [...plan.verdicts.values()].filter(({ reason }) => reason === 'no-gate');
  const gateClosers = new Set(shut.map(({ cause }) => cause?.by));
  const scripts = plan.scripts
    .filter(({ timing }) => timing !== 'data')
    .map((script): ScriptReport => {
      const { passes = [], reason, cause } = plan.verdicts.get(script) ?? {};
      const isInTheWay =
        script.element.parent === 'head'
          ? !/^(not-blocking|independent|precedes|no-gain|no-gate|)$/.test(reason ?? '')
          : script.timing === 'inline' && gateClosers.has(script);
      const why = reason as AnyScriptReason | undefined;
      const report: ScriptReport = reportFor(script, script.file?.size, passes, why, cause);
      if (script.isTrusted) report.trusted = script.digest;
      if (isInTheWay && script.digest) report.hash = script.digest;
      if (report.hash && isRisky(plan, script)) report.risky = true;
      return report;
    });
  return { sheets, scripts };
}
