/** Writes the scripts that stay in the head into the page, as the last blocker costs a round trip. */
import { attribute } from '../../html/page.js';
import { Effect, usesAny } from '../../js/facts.js';
import { findGate } from '../plan/gate.js';
import { type Gathered, isCurrent } from '../plan/gathered.js';
import { definePass } from '../plan/pass.js';
import { isOpen } from '../plan/plan.js';
import { callsOf } from '../plan/scripts/callees.js';
import { mayWatch } from '../plan/scripts/mentions.js';
import { blocksInHead, runsWhenParsed, type Script } from '../plan/scripts/scripts.js';
import { sections } from '../plan/settings.js';
import { cutOf } from './move.js';
import { postponedIn, remainingIn } from './scripts.js';

/** Any other attribute may mean something only to a file. */
const ordinary = /^(src|id|class|type|nonce|fetchpriority|data-.*)$/;

export const inlineScripts = definePass({
  name: 'inlineScripts',
  settings: sections.inlineScripts,
  deed: 'inlined',
  // An old script in the page would break the new ones that call it, so the origin confirms each.
  needs: { kind: 'classic', knownFrom: 'sheets', maxAgeMs: 0, urls: inlinableFiles },
  *wishes(plan) {
    const staying = plan.scripts.filter((one) => blocksInHead(one) && isOpen(plan, one));
    if (!staying.every((script) => isCurrent(plan, script))) return;
    for (const script of staying) {
      const { reason, cause } = plan.verdicts.get(script)!;
      yield { for: script, fate: { kind: 'inlined', text: script.file!.text! }, reason, cause };
    }
  },
});

/** All that will stay in the head, or none: while one is a request, the others cost nothing more. */
function inlinableFiles(plan: Gathered): URL[] {
  const { move, inline, inlineScripts } = plan.settings;
  // An owner who switches `move` off, or excludes a script, wants the scripts as they were served.
  if (!move.enabled || !inline.enabled || inline.budget === 0) return [];
  const { moving, excluded } = cutOf(plan);
  if (excluded) return [];
  const fit = (scripts: Script[]): boolean =>
    scripts.reduce((sum, { file }) => sum + (file?.size ?? Infinity), 0) <= inlineScripts.budget;
  const blocking = plan.scripts.filter((one) => blocksInHead(one) && !postponedIn(plan).has(one));
  let staying = blocking.filter((one) => !moving.includes(one));
  if (!fit(staying.length > 0 ? staying : blocking)) return [];
  // Where the body has no place for the gate, no script moves.
  if (moving.length > 0 && findGate(plan, moving).at === undefined) staying = blocking;
  const canInline = fit(staying) && staying.every((one) => isSameInline(plan, one));
  return canInline ? staying.map(({ url }) => url!) : [];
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
  const readsUrls = usesAny(facts.now, '.src', '.getAttribute', '.attr');
  if (readsUrls && facts.now.effects & (Effect.opaque | Effect.queries)) return false;
  // A consent tool knows by its URL which script to hold back.
  const before = remainingIn(plan).filter((one) => one.element.start < element.start);
  return !before.some((one) => runsWhenParsed(one) && mayWatch(one));
}
