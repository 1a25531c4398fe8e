/** The converted images' section of the status page. */
import { folded, type Markup, markup, table } from '../../display/markup.js';
import { count, size } from '../../display/wording.js';
import type { Converter } from './copies/converter.js';
import { type ImageReason, imageReasons } from './order.js';

export function imagesPanel({ tally, queued, copies }: Converter): Markup {
  const { answers, savedBytes, sentBytes } = tally;
  const rows = Object.entries(imageReasons).flatMap(([name, text]) => {
    const total = answers[name as ImageReason];
    return total > 0 ? markup`<tr><td>${text}<td>${count(total)}` : [];
  });
  const content = markup`<p class="soft">Copies sent: ${count(answers.converted)}, with ${size(sentBytes)} in place of ${size(sentBytes + savedBytes)}.
In memory: ${count(copies.inMemory.size)}. Still to be made: ${count(queued)}.</p>
${table(['Why the original was sent', 'Requests'], rows)}`;
  return folded('images', 'Images', content);
}
