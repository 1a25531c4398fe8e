/** For each sheet that still blocks: the rules that can match go inline, and the file loads behind. */
import { bundlePath, contentName } from '../../assets/bundle-url.js';
import { isJoinable } from '../../assets/bundle.js';
import type { Sheet } from '../../css/sheet.js';
import { canSubset, subsetOf } from '../../css/subset.js';
import { referenceTo } from '../../css/syntax/urls.js';
import { attribute } from '../../html/page.js';
import type { Steps } from '../../steps.js';
import { derivedInSteps } from '../plan/derived.js';
import type { Slot } from '../plan/gathered.js';
import { definePass, reasonsFor } from '../plan/pass.js';
import { isOpen, type Plan, roomIn, type Why } from '../plan/plan.js';
import { sections } from '../plan/settings.js';
import { sharedKeyframes } from '../plan/sheets/animations.js';
import { whyNoStyle, whyNotDeferred } from '../plan/sheets/obstacles.js';
import { presence, type Present, scriptsNaming } from '../plan/sheets/present.js';
import { whyNotAtGate } from '../plan/sheets/scripted.js';

/** Past this share of the sheet, a subset saves too little to be worth a second download. */
const maxShare = 0.75;

const reasons = reasonsFor('sheet', {
  'little-to-defer': 'Nearly all of it can match the page.',
  'no-gate': 'A script early in the body needs it, or the body has no safe place to wait for it.',
  'after-content': 'It follows all content, and does not block the first paint.',
});

export const defer = definePass({
  name: 'defer',
  settings: sections.defer,
  deed: 'loaded without blocking, with the rules that can match inlined',
  reasons,
  *wishes(plan) {
    const whyHeld = whyNotAtGate(plan);
    const blocking: { slot: Slot; css: Sheet }[] = [];
    for (const slot of plan.slots.filter((one) => one.url && isOpen(plan, one))) {
      const css = slot.sheet ?? slot.provisional;
      const tied = slot.provisional || slot.tied === 'remote' ? undefined : slot.tied;
      const { reason = tied ?? whyNoStyle(plan, slot), cause } = whyHeld(slot) ?? {};
      const isLate = slot.at > plan.page.headEnd && slot.at >= plan.page.contentEnd;
      if (reason || isLate)
        yield { for: slot, reason: reason ?? reasons.of('after-content'), cause };
      else if (css) blocking.push({ slot, css });
    }
    if (blocking.length === 0) return;
    const sheets = blocking.map(({ css }) => css);
    const present = presence(plan, sheets, scriptsNaming(plan, plan.gate));
    const candidates = [];
    for (const [at, one] of blocking.entries()) {
      candidates.push({ ...one, standIn: yield* matchingRules(plan, one.css, present[at]!) });
    }
    candidates.sort((a, b) => a.standIn.length - b.standIn.length);
    const { inline } = plan.settings;
    const cheapBytes = inline.enabled ? inline.budget : 0;
    let room = roomIn(plan);

    for (const { slot, css, standIn } of candidates) {
      const size = css.bytes.length;
      const reason = whyBlocks(plan, slot, css);
      const cause = reason === reasons.of('no-gate') ? plan.gateCause : undefined;
      const mayInline = !slot.fixed && !slot.provisional && !slot.tied;
      const cheap = mayInline && size <= Math.min(room, cheapBytes) && css.embedded.length === 0;
      if (cheap && (reason || standIn.length > size * maxShare)) {
        room -= size;
        const fate = { kind: 'inlined', css: css.bytes } as const;
        yield { for: slot, fate, as: 'inline', reason: reason ?? reasons.of('little-to-defer') };
      } else if (reason || standIn.length > room)
        yield { for: slot, reason: reason ?? 'page-cap', cause };
      else {
        room -= standIn.length;
        const path = slot.tied ? undefined : rehostedPath(plan, slot);
        if (path) yield { for: slot, fate: { kind: 'bundled', path, standIn } };
        else yield { for: slot, fate: { kind: 'deferred', standIn } };
      }
    }
  },
});

/** A path that serves the sheet with its imported faces in it, so that no font service is asked. */
function rehostedPath(plan: Plan, { url, sheet, followed }: Slot): string | undefined {
  if (!url || !sheet || !followed?.hostsFonts || !isJoinable(sheet)) return undefined;
  const references = [referenceTo(url, plan.url)];
  return bundlePath({ content: contentName([sheet]), encoding: plan.page.encoding, references });
}

function* matchingRules(plan: Plan, sheet: Sheet, present: Present): Steps<Buffer> {
  const shared = sharedKeyframes(plan, sheet);
  const key = `defer ${sheet.hash} ${present.key} ${shared.join()}`;
  const { css } = yield* derivedInSteps(key, function* () {
    return { css: yield* subsetOf(sheet, present.has, { shared, light: true }) };
  });
  return css;
}

function whyBlocks(plan: Plan, slot: Slot, css: Sheet): Why['reason'] {
  const has = (name: string): boolean => attribute(slot.element, name) !== undefined;
  const reason = whyNotDeferred(plan, slot);
  if (reason) return reason;
  if (css.imports.some(({ conditions }) => /^layer(?!\()/i.test(conditions))) return 'layer-order';
  if (!canSubset(css)) return 'layer-order';
  // These mean something else inside the media rule of its stand-in.
  if (slot.provisional && css.imports.length > 0) return 'imports';
  if (slot.provisional && (css.traits.has('namespaces') || css.traits.has('stray-tokens')))
    return slot.tied;
  // The gate's import would be a second request, and no sign that the link has loaded.
  // A public CDN's file is kept by the browser, which answers the import from that.
  if (!css.file?.external && (has('crossorigin') || has('integrity'))) return 'fetch-mode';
  return plan.gate === undefined ? reasons.of('no-gate') : undefined;
}
