/** The state of the sites for a terminal. The answers for all parts, joined, are one text. */
import { harmless } from '../../display/wording.js';
import type { Overview } from './overview.js';
import { type Change, howToApply, type SiteState } from './state.js';

const columns = 80;

export function statusText({ isReady, about, states, part, parts }: Overview): string {
  const hasPaste = states.some(({ changes }) => changes.some(({ paste }) => paste));
  const lines = [
    ...(part === 1 ? [`Hoistway is ${isReady ? 'ready' : 'stopping'} · ${about}`] : []),
    ...states.flatMap(siteLines),
    ...(part === parts && (hasPaste || parts > 1) ? ['', ...wrapped(howToApply, '')] : []),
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

/** Further lines are indented as far as the first one's `start`. */
function wrapped(text: string, start: string): string[] {
  const lines: string[] = [];
  for (const word of text.split(' ')) {
    const last = lines.at(-1);
    if (last && last.length + word.length < columns) lines[lines.length - 1] += ` ${word}`;
    else lines.push((last ? ' '.repeat(start.length) : start) + word);
  }
  return lines;
}
