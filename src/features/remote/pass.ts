/** Writes the font services' faces into the page, and connects early to the hosts that it still needs. */
import { isFontHost } from '../../assets/font-services.js';
import { attribute, marker } from '../../html/page.js';
import { type Gathered, perPage, type Slot, urlOf } from '../../rewrite/plan/gathered.js';
import { definePass } from '../../rewrite/plan/pass.js';
import { isInHead } from '../../rewrite/plan/places.js';
import { type Addition, isOpen, type Plan, type Wish } from '../../rewrite/plan/plan.js';
import { blocksInHead } from '../../rewrite/plan/scripts/scripts.js';
import { isFontService, isHosted } from '../../rewrite/plan/sheets/font-services.js';
import { whyLinked } from '../../rewrite/plan/sheets/obstacles.js';
import { namerAmong } from '../../rewrite/plan/sheets/scripted.js';
import { hintElement, printed } from '../../rewrite/render/markup.js';
import { fontPath } from './font-url.js';
import { settings } from './settings.js';

/** Faces repeat each other, and take about a thirtieth of this in transfer. */
const maxFaceBytes = 512 * 1024;

/** The handlers by which a link switches itself on when it has loaded. */
const switchOn =
  /^(this\.onload=null[;,])?this\.(media=["']all["']|rel=["']stylesheet["'])([;,]this\.onload=null)?;?$/;

const namerOf = perPage((page: Gathered) => namerAmong([...page.scripts, ...page.handlers]));

export const pass = definePass({
  name: 'remote',
  settings: settings.shape,
  deed: 'written into the page, with its fonts served by the site',
  runs: { stage: 'arranging', before: 'blocks' },
  *wishes(plan) {
    let room = maxFaceBytes;
    const hosted = new Set<Slot>();
    for (const slot of plan.slots.filter((one) => isOpen(plan, one))) {
      if (!(slot.url ? isHosted(slot.sheet) : slot.followed?.hostsFonts)) continue;
      const css = slot.sheet!.bytes;
      const isLate = loadsItself(plan, slot) && !namerOf(plan)(slot);
      const reason = css.length > room ? 'page-cap' : isLate ? undefined : whyLinked(plan, slot);
      if (reason) {
        yield { for: slot, reason };
        continue;
      }
      room -= css.length;
      hosted.add(slot);
      yield isLate ? asStyle(slot, css) : { for: slot, fate: { kind: 'inlined', css } };
    }

    const isLeft = (slot: Slot): boolean =>
      !!slot.url && isFontService(slot.url) && slot.fixed !== 'inert' && !hosted.has(slot);
    const isHosting = hosted.size > 0 || plan.slots.some(({ followed }) => followed?.hostsFonts);
    if (isHosting && !plan.slots.some(isLeft)) yield* withoutHints(plan);

    const additions = connections(plan);
    if (additions.length > 0) yield { additions };
  },
});

function asStyle({ element }: Slot, css: Buffer): Wish {
  // A handler that sets only `rel` leaves the link its media.
  const media = attribute(element, 'onload')!.includes('.media') ? '' : attribute(element, 'media');
  const by = [
    `<style ${marker}="remote"${printed({ media: media || undefined })}>`,
    css,
    '</style>',
  ];
  return { element: [element, { kind: 'replaced', by }] };
}

function loadsItself({ policy, navigatesInPlace }: Plan, { element, fixed, url }: Slot): boolean {
  const isSimple = element.attributes.every(({ name }) =>
    /^(rel|href|id|as|media|type|onload|crossorigin|data-.*)$/.test(name),
  );
  const handler = attribute(element, 'onload')?.replace(/\s+/g, '') ?? '';
  const isInHead = element.parent === 'head' && !navigatesInPlace;
  return (
    fixed === 'switchable' &&
    isInHead &&
    isSimple &&
    policy.allowsHandlers() &&
    (!url || policy.allowsSheet(url)) &&
    switchOn.test(handler)
  );
}

/** The page's own hints would have the browser contact the service all the same. */
function* withoutHints(plan: Plan): Iterable<Wish> {
  const sheets = new Set([...plan.slots, ...plan.dropped].map(({ element }) => element));
  for (const element of plan.page.elements) {
    if (element.name !== 'link' || element.context !== 'document' || sheets.has(element)) continue;
    const url = urlOf(plan, element, 'href');
    const isHint = /pre(connect|load|fetch)/i.test(attribute(element, 'rel') ?? '');
    if (!url || !isHint || !isFontHost(url.host)) continue;
    if (namerOf(plan)({ id: attribute(element, 'id'), url })) continue;
    const path = fontPath(url);
    // The site's own faces may name a service's file, and go on doing so.
    if (path && !plan.slots.some(({ sheet }) => sheet?.text.includes(path))) continue;
    const preload = hintElement({ rel: 'preload', as: 'font', href: path, crossorigin: true });
    const gap = element.parent === 'head' ? [] : [`<link ${marker}="gap">`];
    yield { element: [element, { kind: 'replaced', by: path ? [preload] : gap }] };
  }
}

/** A deferred sheet has the lowest priority, and the browser would put off even its connection. */
function connections(plan: Plan): Addition[] {
  const sheets = plan.slots.filter((one) => one.tied === 'remote' && isInHead(one) && !one.fixed);
  const scripts = plan.scripts.filter((one) => one.file?.external && blocksInHead(one));
  const hints = [...sheets, ...scripts].flatMap(({ url, element, isExternal }) => {
    const crossorigin = attribute(element, 'crossorigin') !== undefined || undefined;
    return isExternal ? hintElement({ rel: 'preconnect', href: url!.origin, crossorigin }) : [];
  });
  return [...new Set(hints)].map((markup) => ({ at: 'opening', markup }));
}
