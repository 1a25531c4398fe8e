/** Writes the scripts that stay in the head into the page, as the last blocker costs a round trip. */
import { attribute } from '../../html/page.js';
import { Effect, usesAny } from '../../js/facts.js';
import { definePass } from '../plan/pass.js';
import { isOpen, type Plan, type Why } from '../plan/plan.js';
import { callsOf } from '../plan/scripts/callees.js';
import { mayWatch, scriptsBefore } from '../plan/scripts/mentions.js';
import { runsWhenParsed, type Script } from '../plan/scripts/scripts.js';
import { budgetsOf } from '../plan/sheets/budget.js';
import { amount, on } from '../../settings/shapes.js';

/** Any other attribute may mean something only to a file. */
const ordinary = /^(src|id|class|type|nonce|fetchpriority|data-.*)$/;

export const inlineScripts = definePass({
  name: 'inlineScripts',
  settings: { enabled: on, budget: amount.default(50_000) },
  deed: 'inlined',
  *wishes(plan, { budget }) {
    const { inline } = budgetsOf(plan);
    if (!inline.enabled || inline.budget === 0) return;
    const staying = plan.scripts.filter(
      (one) => one.timing === 'blocking' && one.element.parent === 'head' && isOpen(plan, one),
    );
    // Without a reason, `move` is off. Its owner, like one who excludes a script, wants them as served.
    const isLeft = ({ reason }: Why = {}): boolean =>
      !reason || /^(excluded|no-gain)$/.test(reason);
    if (staying.some((script) => isLeft(plan.verdicts.get(script)))) return;
    // While one is a request, the others arrive beside it for nothing.
    if (staying.reduce((sum, { file }) => sum + (file?.size ?? Infinity), 0) > budget) return;
    if (!staying.every((script) => isSameInline(plan, script))) return;
    for (const script of staying) {
      const { reason, cause } = plan.verdicts.get(script)!;
      yield { for: script, fate: { kind: 'inlined', text: script.file!.text! }, reason, cause };
    }
  },
});

/** Whether no script and no policy can tell its text in the page from its file. */
function isSameInline(plan: Plan, { element, url, facts, file }: Script): boolean {
  const { page, policy } = plan;
  if (!url || !facts || file?.text === undefined || file.isSealed || file.remote) return false;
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
  return !scriptsBefore(plan, element.start).some((one) => runsWhenParsed(one) && mayWatch(one));
}
