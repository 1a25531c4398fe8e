/**
 * Gives an image without a size its file's size until it has loaded. Attributes would outlast the
 * load and change how the site's CSS sizes it, so this is a rule under a mark that is then removed.
 */
import { marker } from '../../../html/page.js';
import { type Gathered, mediaSizeOf, perPage } from '../../../rewrite/plan/gathered.js';
import { attributeOf, type Change, type Picture, plainImages } from './pictures.js';

/** Each image costs the origin a request. */
const maxBoxes = 32;

export const unsizedImages = perPage((page: Gathered): Picture[] =>
  plainImages(page)
    .filter(
      ({ box }) =>
        !(Number(attributeOf(page, box, 'width')) && Number(attributeOf(page, box, 'height'))),
    )
    .slice(0, maxBoxes),
);

export function boxImages(page: Gathered): Change[] {
  return unsizedImages(page).flatMap((picture) => {
    const size = mediaSizeOf(page, picture.url);
    if (!size) return [];
    const { width, height } = size;
    const mark = `${marker}-box="${width}x${height}"`;
    const rule = `aspect-ratio:${width}/${height};contain:size;contain-intrinsic-size:${width}px ${height}px`;
    // Without scripts the mark would stay.
    return {
      box: picture.box,
      attributes: { [`${marker}-box`]: `${width}x${height}` },
      css: `@media (scripting){:where([${mark}]){${rule}}}`,
    };
  });
}
