/** Cuts WordPress's block stylesheets down to the general rules and the blocks on the page. */
import type { Sheet } from '../../css/sheet.js';
import { canSubset, subsetOf } from '../../css/subset.js';
import { referenceTo } from '../../css/syntax/urls.js';
import { attribute } from '../../html/page.js';
import { on } from '../../settings/shapes.js';
import type { Steps } from '../../steps.js';
import { type Derived, derivedInSteps } from '../plan/derived.js';
import { type Gathered, neededFile, perPage, type Slot } from '../plan/gathered.js';
import { definePass, reasonsFor } from '../plan/pass.js';
import { isAmongContent } from '../plan/places.js';
import { type Plan, roomIn, type Why } from '../plan/plan.js';
import { sharedKeyframes } from '../plan/sheets/animations.js';
import { blockOf, blocksOnPage, hasBlock } from '../plan/sheets/block-names.js';
import { coreBlockOf, library, libraryTheme } from '../plan/sheets/handles.js';
import { whyLinked } from '../plan/sheets/obstacles.js';
import { wouldSwapFont } from '../plan/sheets/optional-fonts.js';

/** Below this, the note of what is missing costs about as much as the rules. */
const minSaving = 200;
const minOtherBytes = 4000;

const reasons = reasonsFor('sheet', {
  'no-file': 'The origin inlined it, and has no file with the same CSS to load later.',
});

export const blocks = definePass({
  name: 'blocks',
  settings: { enabled: on },
  deed: 'cut down to the blocks on the page',
  reasons,
  needs: { kind: 'sheet', knownFrom: 'markup', urls: (page) => [...filesOfInlined(page).values()] },
  *wishes(plan) {
    let room = roomIn(plan);
    for (const slot of plan.slots) {
      const url = filesOfInlined(plan).get(slot.element);
      const loaded = url && neededFile(plan, 'sheet', url);
      const file = typeof loaded === 'object' && !loaded.file?.provisional ? loaded : undefined;
      const isCore = slot.url
        ? slot.handle === library || slot.handle === libraryTheme
        : loaded === 'pending' || file;
      if (!isCore && !isOfAbsentBlock(plan, slot) && !(yield* isWorthCutting(plan, slot))) continue;
      const sheet = slot.url ? slot.sheet : file;
      const href = slot.url ?? sheet?.file?.url;
      const reason = loaded === 'pending' ? loaded : whyWhole(plan, slot, sheet, href);
      if (reason) yield { for: slot, reason };
      if (reason || !sheet || !href) continue;

      const { css, note: missing = '' } = yield* cutDown(plan, sheet);
      if (sheet.bytes.length - css.length < minSaving) continue;
      if (slot.url && css.length > room) {
        yield { for: slot, reason: 'page-cap' };
        continue;
      }
      if (slot.url) room -= css.length;
      // Without a version, a browser might have the file of an older WordPress.
      const reference = referenceTo(href, plan.url) + (slot.url ? '' : `?ver=${sheet.hash}`);
      // What a theme added to the handle has to follow the file.
      const added = slot.url ? undefined : slot.sheet?.bytes.subarray(sheet.bytes.length);
      yield { for: slot, fate: { kind: 'cut', css, added, reference, missing } };
    }
  },
});

/** A style that WordPress inlined can go only if its file is there to fetch later. */
const filesOfInlined = perPage((plan: Gathered) => {
  const files = new Map<object, URL>();
  for (const slot of plan.slots) {
    if (slot.url || slot.fixed) continue;
    if (slot.handle !== libraryTheme && !isOfAbsentBlock(plan, slot)) continue;
    if (plan.slots.some((other) => other.url && other.handle === slot.handle)) continue;
    const name = slot.handle?.endsWith('-theme') ? 'theme' : 'style';
    const direction = plan.page.names.has('.rtl') ? '-rtl' : '';
    const folder =
      slot.handle === libraryTheme ? 'css/dist/block-library' : `blocks/${coreBlockOf(slot)}`;
    const path = `${includesOf(plan)}${folder}/${name}${direction}.min.css`;
    const url = URL.parse(path, plan.url.href);
    if (url) files.set(slot.element, url);
  }
  return files;
});

function isOfAbsentBlock(plan: Gathered, slot: Slot): boolean {
  const block = coreBlockOf(slot);
  return block !== undefined && !hasBlock(blocksOnPage(plan), `wp-block-${block}`);
}

/** Many themes and plugins have a sheet of block styles under a handle of their own. */
function* isWorthCutting(plan: Plan, { url, sheet }: Slot): Steps<boolean> {
  const size = sheet?.bytes.length ?? 0;
  if (!url || !sheet || size < minOtherBytes || !sheet.traits.has('blocks')) return false;
  const left = (yield* cutDown(plan, sheet)).css.length;
  return left < size * 0.75 && left <= plan.settings.inline.budget;
}

function includesOf(plan: Gathered): string {
  const folder = '/wp-includes/';
  for (const element of plan.page.elements) {
    const url = attribute(element, 'href') ?? attribute(element, 'src') ?? '';
    if (url.includes(folder)) return url.slice(0, url.indexOf(folder)) + folder;
  }
  return folder;
}

function whyWhole(plan: Plan, slot: Slot, sheet: Sheet | undefined, href?: URL): Why['reason'] {
  const { policy } = plan;
  const linked = slot.url ? whyLinked(plan, slot) : slot.fixed;
  if (linked) return linked;
  if (plan.usesRouter) return 'router';
  if (!sheet || !href || !startsWith(slot.sheet, sheet)) return reasons.of('no-file');
  if (!policy.allowsInline('script') || !policy.allowsSheet(href)) return 'policy';
  if (!policy.allowsInline('style', attribute(slot.element, 'nonce'))) return 'policy';
  if (plan.base && plan.base.url.origin !== plan.url.origin) return 'base-url';
  // The loader and a link would be new siblings of the content.
  if (isAmongContent(plan, slot)) return 'in-content';
  // In a style of its own, what follows the file's text could start with a live import.
  const late = slot.url ? [] : (slot.sheet?.rules ?? []);
  if (sheet.imports.length > 0 || late.some(({ keyword }) => /^(import|namespace)$/.test(keyword)))
    return 'imports';
  if (sheet.embedded.length > 0) return 'embedded';
  if (wouldSwapFont(plan)) return 'optional-font';
  return canSubset(sheet) ? undefined : 'layer-order';
}

function startsWith(css: Sheet | undefined, start: Sheet): boolean {
  return css === start || css?.bytes.subarray(0, start.bytes.length).equals(start.bytes) === true;
}

function cutDown(plan: Plan, sheet: Sheet): Steps<Derived> {
  const present = blocksOnPage(plan);
  const unread = plan.slots.some((slot) => slot.url && slot.sheet?.imports.length !== 0);
  const shared = unread ? sheet.keyframes : sharedKeyframes(plan, sheet);
  const key = `blocks ${sheet.hash} ${[...present].join(' ')} @${shared.join(' ')}`;
  return derivedInSteps(key, function* () {
    const missing = new Set<string>();
    for (const name of sheet.names) {
      const block = blockOf(name);
      if (block && !hasBlock(present, block)) missing.add(block);
    }
    const css = yield* subsetOf(sheet, (name) => !missing.has(blockOf(name) ?? ''), { shared });
    return { css, note: [...missing].map((block) => block.replace('wp-block-', '')).join(' ') };
  });
}
