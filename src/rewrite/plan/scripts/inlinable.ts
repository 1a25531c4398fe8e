/** Which of the head's scripts may be written into the page. */
import { attribute } from '../../../html/page.js';
import { Effect, usesAny } from '../../../js/facts.js';
import { findGate } from '../gate.js';
import type { Gathered } from '../gathered.js';
import { callsOf } from './callees.js';
import { cutOf } from './cut.js';
import { mayWatch } from './mentions.js';
import { postponedIn } from './postponed.js';
import { runsWhenParsed, type Script } from './scripts.js';

/** Any other attribute may mean something only to a file. */
const ordinary = /^(src|id|class|type|nonce|fetchpriority|data-.*)$/;

/** All files that will go on blocking in the head, or none: beside one request, more cost nothing. */
export function inlinableScripts(plan: Gathered): Script[] {
  const { move, inline, inlineScripts } = plan.settings;
  // An owner who switches `move` off, or excludes a script, wants the scripts as they were served.
  if (!inlineScripts.enabled || !move.enabled || !inline.enabled || inline.budget === 0) return [];
  const cut = cutOf(plan);
  const isExcluded = (script: Script): boolean => {
    const why = cut.get(script)!;
    return why !== 'moves' && /^(excluded|no-gain)$/.test(why.reason ?? '');
  };
  const canInline = (scripts: Script[]): boolean =>
    scripts.reduce((sum, { file }) => sum + (file?.size ?? Infinity), 0) <= inlineScripts.budget &&
    scripts.every((script) => !isExcluded(script) && isSameInline(plan, script));

  const blocking = plan.scripts.filter(
    (one) =>
      one.timing === 'blocking' && one.element.parent === 'head' && !postponedIn(plan).has(one),
  );
  const moving = plan.scripts.filter((script) => cut.get(script) === 'moves');
  const staying = blocking.filter((script) => cut.get(script) !== 'moves');
  if (!canInline(staying)) return [];
  const fallback = canInline(blocking) ? blocking : [];
  if (staying.length === fallback.length) return staying;
  // Where the body has no place for the gate, no script moves.
  return findGate(plan, moving).at === undefined ? fallback : staying;
}

/** Whether no script and no policy can tell its text in the page from its file. */
function isSameInline(plan: Gathered, { element, url, facts, file }: Script): boolean {
  const { page, policy } = plan;
  if (!url || !facts || file?.text === undefined || file.isSealed || file.external) return false;
  if (plan.navigatesInPlace || element.attributes.some(({ name }) => !ordinary.test(name)))
    return false;
  const nonce = attribute(element, 'nonce');
  if (!policy.allowsInline('script', nonce) || !policy.allowsFile('script', url, nonce))
    return false;
  // Its code is never changed, so nothing in it can be escaped.
  if (/<\/script|<!--|\0|\r/i.test(file.text)) return false;
  if (page.encoding !== 'utf-8' && /[^\0-\x7f]/.test(file.text)) return false;

  // These give it its own URL, or resolve others against it.
  const called = callsOf(plan, facts.now, element.start).map(({ callee }) => callee.facts!);
  if (usesAny(facts.ever, 'import')) return false;
  if ([facts, ...called].some(({ ever }) => usesAny(ever, '.currentScript', '.stack')))
    return false;
  // It or a later one may take the last of the document's scripts for this file.
  const countsScripts = (one: Script): boolean =>
    one.element.start >= element.start &&
    one.element.parent === 'head' &&
    runsWhenParsed(one) &&
    !!one.facts &&
    usesAny(one.facts.now, '.scripts');
  if (plan.scripts.some(countsScripts)) return false;
  if (
    facts.now.effects & (Effect.opaque | Effect.queries) &&
    usesAny(facts.now, '.src', '.getAttribute', '.attr')
  )
    return false;
  // A consent tool knows by its URL which script to hold back.
  const runsBefore = (one: Script): boolean =>
    one.element.start < element.start && runsWhenParsed(one) && cutOf(plan).has(one);
  return !plan.scripts.some((one) => runsBefore(one) && mayWatch(one));
}
