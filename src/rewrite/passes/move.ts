/**
 * Cuts the head's scripts at one point: after the last that has to run there. Those behind it move
 * unchanged and in their order, because no analysis could prove another order safe.
 */
import { attribute } from '../../html/page.js';
import { Effect, type Facts } from '../../js/facts.js';
import { type Gathered, perPage } from '../plan/gathered.js';
import { isListed } from '../plan/listed.js';
import { definePass, reasonsFor } from '../plan/pass.js';
import type { Why } from '../plan/plan.js';
import { callsOf } from '../plan/scripts/callees.js';
import { sharedWith } from '../plan/scripts/passing.js';
import { runsWhenParsed, type Script } from '../plan/scripts/scripts.js';
import { sections } from '../plan/settings.js';
import { remainingIn } from './scripts.js';

const reasons = reasonsFor('script', {
  excluded: 'It is listed in move.exclude, or asks to block rendering.',
  'base-url': 'Moving it across the base element would change its URL.',
  'in-place': 'A script swaps in the next page, and would get it rewritten.',
  'not-blocking': 'It is deferred, a module or async, and does not block the first paint.',
  'in-body': 'It is in the body, whose scripts never move.',
  writes: 'It writes to the document.',
  'beside-itself': 'It uses the place of its own element.',
  'sets-root': 'It changes the root element, which has to happen before the first paint.',
  'adds-style': 'It adds a style, which may change what the first paint shows.',
  watches: 'It watches the page being built, or listens for an event that may come early.',
  leaves: 'It may send the visitor to another page.',
  'reads-page': 'It looks for elements or sheets, and would find more from the body.',
  measures: 'It measures the page.',
  independent: 'It is inline, and needs none of the scripts that move.',
  precedes: 'A later script has to run in the head, and may need it.',
});

/** What would come out differently from the body, or has to happen before the first paint. */
const ties: [number, Why['reason']][] = [
  [Effect.writes, reasons.of('writes')],
  [Effect.beside, reasons.of('beside-itself')],
  [Effect.watches, reasons.of('watches')],
  [Effect.root, reasons.of('sets-root')],
  [Effect.styles, reasons.of('adds-style')],
  [Effect.leaves, reasons.of('leaves')],
  [Effect.queries, reasons.of('reads-page')],
  [Effect.sheets, reasons.of('reads-page')],
  [Effect.measures, reasons.of('measures')],
  [Effect.viewport, reasons.of('measures')],
  [Effect.opaque, 'opaque'],
];

export const move = definePass({
  name: 'move',
  settings: sections.move,
  deed: 'moved to the gate',
  reasons,
  *wishes(plan) {
    const { staying, moving } = cutOf(plan);
    for (const [script, why] of staying) yield { for: script, ...why };
    for (const script of moving) yield { for: script, fate: { kind: 'moved' } };
  },
});

export const cutOf = perPage((plan: Gathered) => {
  const staying = new Map<Script, Why>();
  const head: Script[] = [];
  for (const script of remainingIn(plan).filter(({ timing }) => timing !== 'data')) {
    if (script.element.parent !== 'head') staying.set(script, { reason: reasons.of('in-body') });
    else if (script.timing === 'deferred' || (head.length === 0 && script.timing !== 'blocking'))
      staying.set(script, whyFree(script));
    else head.push(script);
  }

  const { exclude } = plan.settings.move;
  const excluded = head.find(
    (one) => isListed(exclude, one) || attribute(one.element, 'blocking') !== undefined,
  );
  const unread = plan.scripts.find((one) => runsWhenParsed(one) && isUnknown(one));
  const tied = head.map((script) => whyTied(plan, script, unread));
  // An inline script that shares nothing with those before it can stay while they move.
  const mayPass = ({ timing, facts }: Script, index: number): boolean =>
    timing === 'inline' && !!facts && !sharedWith(facts, head.slice(0, index));
  const cut = head.findLastIndex(
    (script, index) => whyBarred(plan, script) ?? (tied[index] && !mayPass(script, index)),
  );
  const first = head.findIndex(({ timing }, index) => index > cut && timing === 'blocking');

  for (const [index, script] of head.entries()) {
    const barred = whyBarred(plan, script);
    const tie = barred ? { reason: barred } : tied[index];
    if (script === excluded) staying.set(script, { reason: reasons.of('excluded') });
    else if (excluded) staying.set(script, { reason: 'no-gain', cause: { by: excluded } });
    else if (index <= cut)
      staying.set(script, tie ?? { reason: reasons.of('precedes'), cause: { by: head[cut] } });
    else if (first < 0 || index < first || tie) staying.set(script, whyFree(script));
  }
  return { staying, excluded, moving: head.filter((script) => !staying.has(script)) };
});

function whyFree({ timing }: Script): Why {
  return { reason: reasons.of(timing === 'inline' ? 'independent' : 'not-blocking') };
}

/** Why the script cannot move even where the owner trusts it. */
function whyBarred(plan: Gathered, { element }: Script): Why['reason'] {
  if (plan.navigatesInPlace && !plan.scriptsGetOrigin) return reasons.of('in-place');
  // Putting it back takes a script of Hoistway's own.
  if (!plan.policy.allowsInline('script')) return 'policy';
  if (plan.policyOffsets.some((offset) => offset > element.start)) return 'policy';
  return plan.base && plan.base.start > element.start ? reasons.of('base-url') : undefined;
}

function isUnknown({ facts, timing, isTrusted }: Script): boolean {
  if (!facts) return true;
  return timing === 'blocking' && (facts.now.effects & Effect.opaque) !== 0 && !isTrusted;
}

/** `unread` is the first script whose functions may do anything. */
function whyTied(plan: Gathered, script: Script, unread: Script | undefined): Why | undefined {
  const { element, facts } = script;
  // An async script may run at any point of the page at the origin too.
  if (!runsWhenParsed(script) || script.isTrusted) return undefined;
  if (!facts) return { reason: script.unread, cause: script.cause };
  const { now } = facts;
  // A timer that is set in the head is usually ahead of the first paint.
  const own = now.effects | (facts.early & Effect.root);
  const [effect = 0, reason] = ties.find(([one]) => own & one) ?? [];
  if (reason) return { reason, cause: now.passages.get(effect) };

  for (const { callee, name, effects } of callsOf(plan, now, element.start)) {
    // A consent tool's `createElement` guards what it makes, whenever it is called.
    const spared = name === '.createElement' ? Effect.watches : 0;
    const [, lent] = ties.find(([one]) => effects & ~spared & one) ?? [];
    if (lent) return { reason: lent, cause: { by: callee, name: name.replace(/^\./, '') } };
  }
  if (unread && unread.element.start < element.start && now.effects & Effect.callsOut)
    return { reason: 'opaque', cause: { by: unread } };
  return whyTiedHere(plan, facts);
}

/** Why the content of this very page keeps the script in the head. */
function whyTiedHere({ page: { names } }: Gathered, { now, defines }: Facts): Why | undefined {
  // An element with an id is also a global of that name.
  const ids = [...now.uses].filter(
    (name) => !/^(\.|(location|history|navigator|\$|jQuery)$)/.test(name),
  );
  const sought = [...now.seeks, ...ids.map((name) => `#${name.toLowerCase()}`)];
  const name = sought.find((one) => names.has(one));
  if (name) return { reason: reasons.of('reads-page'), cause: { name } };
  const hears = defines.has('@message') && names.has('iframe');
  return hears ? { reason: reasons.of('watches'), cause: { name: 'message' } } : undefined;
}
