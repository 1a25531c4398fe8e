/** Which frames can wait until they are near the screen. */
import { no } from '../../../css/selectors/match.js';
import { attribute, type Box } from '../../../html/page.js';
import { usesAny } from '../../../js/facts.js';
import { type Gathered, perPage } from '../gathered.js';
import { factsOf } from '../scripts/mentions.js';
import { cascadeOf } from '../sheets/cascade.js';

/** These do nothing for the page until a visitor uses them. Any other frame may. */
const passive =
  /^(https:)?\/\/((www\.)?youtube(-nocookie)?\.com\/embed\/|player\.vimeo\.com\/video\/|(www|maps)\.google\.com\/maps[/?])/;
const drivenByUrl = /[?&](autoplay|background|enablejsapi|api)=(?!0|false)/i;

/** WordPress's own embeds are frames too, but its script speaks only to those. */
const talksToPlayers = perPage(
  (page: Gathered): boolean =>
    page.scripts.some(({ url }) => /youtube\.com|vimeo\.com/.test(url?.host ?? '')) ||
    factsOf(page).some(
      ({ ever, words }) =>
        usesAny(ever, 'YT', 'Vimeo', '.Vimeo') ||
        (usesAny(ever, '.contentWindow') &&
          usesAny(ever, '.postMessage') &&
          !words.has('wp-embedded-content')),
    ),
);

export function mayBeLazyFrame(page: Gathered, box: Box): boolean {
  const cascade = cascadeOf(page);
  const src = attribute(box, 'src')?.trim() ?? '';
  if (!passive.test(src) || drivenByUrl.test(src) || cascade.isHidden(box) !== no) return false;
  if (box.attributes.some(({ name }) => /^(loading|on.*)$/.test(name))) return false;
  return !cascade.isNamed(box.id.toLowerCase()) && !talksToPlayers(page);
}
