/** WordPress 6.9's changes to its own scripts, for older releases. No other script is touched. */
import { attribute, type Element } from '../../html/page.js';
import type { ScriptFate } from '../plan/fates.js';
import { type Gathered, perPage } from '../plan/gathered.js';
import { definePass } from '../plan/pass.js';
import { canAppendToBody } from '../plan/places.js';
import { factsOf } from '../plan/scripts/mentions.js';
import { isFile, type Script } from '../plan/scripts/scripts.js';
import { sections } from '../plan/settings.js';

const blockModule = /^@wordpress\/block-library\/.*-js-module$/;
const lowPriority =
  /^(@wordpress\/(block-library\/.*|interactivity.*)-js-modulepreload|comment-reply-js)$/;

const emojiSettings = '_wpemojiSettings';

export const scripts = definePass({
  name: 'scripts',
  settings: sections.scripts,
  deed: 'taken off the path to first paint',
  *wishes(plan) {
    // The next page's scripts would not be taken for the same, and would run again.
    if (plan.navigatesInPlace) return;
    for (const element of plan.page.elements)
      if (element.name === 'link' && element.context === 'document' && isUnhurried(element))
        yield { element: [element, { kind: 'lowered' }] };
    for (const [script, fate] of postponedIn(plan)) yield { for: script, fate };
  },
});

export const postponedIn = perPage((plan: Gathered) => {
  const fates = new Map<Script, ScriptFate & { kind: 'postponed' }>();
  if (!plan.settings.scripts.enabled || plan.navigatesInPlace) return fates;
  for (const script of plan.scripts) {
    const { element } = script;
    const isModule = isBlockModule(script);
    let to: number | undefined;
    if (element.parent === 'head' && (isModule || isEmojiDetection(plan, script))) {
      // Modules and deferred scripts run in the order of the page, so none may be overtaken.
      const next = plan.scripts.find(
        (other) =>
          isModule &&
          other.element.start > element.start &&
          other.timing === 'deferred' &&
          !(other.element.parent === 'head' && isBlockModule(other)),
      );
      to = footerFor(plan, element, next?.element);
    }
    const isLowered = isUnhurried(element, isModule);
    if (isLowered || to !== undefined) fates.set(script, { kind: 'postponed', to, isLowered });
  }
  return fates;
});

/** The scripts that do not go to the footer. */
export const remainingIn = (plan: Gathered): Script[] =>
  plan.scripts.filter((script) => postponedIn(plan).get(script)?.to === undefined);

function isBlockModule({ isModule, id = '' }: Script): boolean {
  return isModule && blockModule.test(id);
}

function isUnhurried(element: Element, isModule = false): boolean {
  const isKnown = isModule || lowPriority.test(attribute(element, 'id') ?? '');
  return isKnown && attribute(element, 'fetchpriority') === undefined;
}

function isEmojiDetection(plan: Gathered, script: Script): boolean {
  if (isFile(script) || !script.facts?.defines.has(emojiSettings)) return false;
  // Another script may want its result.
  return !factsOf(plan, (other) => other !== script).some(({ ever }) =>
    ever.uses.has(emojiSettings),
  );
}

function footerFor(
  plan: Gathered,
  element: Element,
  before: Element | undefined,
): number | undefined {
  const { base, page } = plan;
  const barriers = [...plan.policyOffsets, base?.start ?? 0];
  if (barriers.some((offset) => offset > element.start)) return undefined;
  if (before && before.start < page.bodyEnd)
    return before.start >= page.contentEnd ? before.start : undefined;
  return canAppendToBody(plan) ? page.bodyEnd : undefined;
}
