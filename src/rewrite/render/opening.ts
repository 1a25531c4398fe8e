/** What goes ahead of all CSS that was added: the metadata, and hints for what the page needs soon. */
import type { Edit } from '../../html/splice.js';
import { embed } from '../browser/embed.js';
import { reachFragment } from '../browser/reach-fragment.js';
import type { Decision } from '../decide/layout.js';
import { gateId } from './gate.js';
import { hintElement, watcher } from './markup.js';

/** https://html.spec.whatwg.org/multipage/links.html#link-type-expect */
const expectation = hintElement({ rel: 'expect', href: `#${gateId}`, blocking: 'render' });

export const fragmentReacher = embed('fragment', reachFragment);

export function openingEdits(plan: Decision): Edit[] {
  if (!plan.opening) return [];
  const { metadata, metadataAt, hintsAt } = plan.opening;
  const hints = [
    ...(plan.preloads?.map(hintElement) ?? []),
    ...plan.additions.flatMap(({ at, markup }) => (at === 'opening' ? markup : [])),
    ...(plan.usedGate ? [fragmentReacher] : []),
    ...(plan.usedGate?.holdsPaint ? [expectation] : []),
    ...(plan.watcher === 'head' ? [watcher] : []),
  ];
  return [
    { start: metadataAt, end: metadataAt, pieces: metadata },
    { start: hintsAt, end: hintsAt, pieces: hints },
    ...metadata.map(({ start, end }) => ({ start, end, pieces: [] })),
  ];
}
