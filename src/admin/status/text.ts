/** The state of the sites for a terminal. The answers for all parts, joined, are one text. */
import { harmless, wrapped } from '../../display/wording.js';
import type { Overview } from './overview.js';
import { type Change, hasPaste, howToApply, type SiteState } from './state.js';

export function statusText({ isReady, about, states, part, parts }: Overview): string {
  const lines = [
    ...(part === 1 ? [`Hoistway is ${isReady ? 'ready' : 'stopping'} · ${about}`] : []),
    ...states.flatMap(siteLines),
    ...(part === parts && (states.some(hasPaste) || parts > 1)
      ? ['', ...wrapped(howToApply, '')]
      : []),
  ];
  return lines.map((line) => `${harmless(line)}\n`).join('');
}

function siteLines({ title, warnings, lines, changes }: SiteState): string[] {
  return [
    '',
    title,
    ...warnings.flatMap((text) => wrapped(text, '  ! ')),
    ...lines.flatMap((text) => wrapped(text, '  - ')),
    ...changes.flatMap(changeLines),
  ];
}

function changeLines({ action, evidence, risk, paste }: Change, index: number): string[] {
  const indent = ' '.repeat(5);
  return [
    '',
    ...wrapped(action, `  ${index + 1}. `),
    ...wrapped(`${evidence} ${risk}`, indent),
    ...(paste ? wrapped(paste.where, indent) : []),
    // A setting stays on one line, with the indent that it needs in the file, so that it can be copied.
    ...(paste ? ['', ...paste.lines.map((line) => (paste.isInEntry ? `    ${line}` : line))] : []),
  ];
}
