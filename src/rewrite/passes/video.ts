/**
 * Gives a Video block's video its size, as WordPress 6.9 does, so that nothing jumps when it loads.
 * The box has to end as the origin's does, so a video that CSS may size otherwise is left alone.
 */
import { type Attribute, attribute, type Box } from '../../html/page.js';
import { on } from '../../settings/shapes.js';
import { type Gathered, mediaSizeOf, perPage, urlOf } from '../plan/gathered.js';
import { definePass } from '../plan/pass.js';
import { type Cascade, plannedCascadeOf } from '../plan/sheets/cascade.js';

interface Video {
  box: Box;
  file: URL;
  poster: URL | undefined;
  style: Attribute | undefined;
}

/** Each video costs the origin a few requests. */
const maxVideos = 16;
const videoFile = /\.(mp4|m4v|mov|webm)$/i;
const posterFile = /\.(jpe?g|png|webp|gif)$/i;

export const video = definePass({
  name: 'video',
  settings: { enabled: on },
  deed: 'given its size',
  needs: { kind: 'media', knownFrom: 'markup', urls: (page) => videosOf(page).flatMap(filesOf) },
  *wishes(plan) {
    let cascade: Cascade | undefined;
    for (const { box, file, poster, style } of videosOf(plan)) {
      const size = mediaSizeOf(plan, file);
      const shown = poster ? mediaSizeOf(plan, poster) : size;
      // The box has the poster's shape until the video plays, and no one ratio serves two shapes.
      if (!size || !shown || shown.width * size.height !== shown.height * size.width) continue;
      cascade ??= plannedCascadeOf(plan);
      if (!endsAlike(cascade, box, shown.width === size.width)) continue;

      // Before 6.9 the block's CSS lacks `height: auto`, and the attribute would fix the height.
      const css = `aspect-ratio:${size.width}/${size.height};height:auto`;
      const sized = { width: `${size.width}`, height: `${size.height}` };
      const amendments = style
        ? [
            { attributes: sized },
            { attributes: { style: `${css};${style.value}` }, replace: style },
          ]
        : [{ attributes: { ...sized, style: css } }];
      yield { element: [box, { kind: 'amended', amendments }] };
    }
  },
});

const filesOf = ({ file, poster }: Video): URL[] => (poster ? [file, poster] : [file]);

const videosOf = perPage((plan: Gathered): Video[] => {
  const { page, policy } = plan;
  if (!page.names.has('.wp-block-video') || !policy.allowsStyleAttribute()) return [];
  const isInBlock = ({ name, parent }: Box): boolean =>
    name === 'video' && !!parent && parent.names.includes('.wp-block-video');
  return page.boxes
    .filter(isInBlock)
    .flatMap((box) => unsized(plan, box) ?? [])
    .slice(0, maxVideos);
});

function unsized(plan: Gathered, box: Box): Video | undefined {
  const has = (name: string): boolean => attribute(box, name) !== undefined;
  const style = box.attributes.find(({ name }) => name === 'style');
  if (has('width') || has('height') || /width|height|ratio/i.test(style?.value ?? '')) return;

  const [file, poster] = [urlOf(plan, box, 'src'), urlOf(plan, box, 'poster')];
  if (!file || !videoFile.test(file.pathname)) return;
  if (attribute(box, 'poster') && !posterFile.test(poster?.pathname ?? '')) return;
  // Nothing loads, so the origin's box keeps the default shape and does not jump.
  if (!poster && !has('autoplay') && /^none$/i.test(attribute(box, 'preload') ?? '')) return;
  // A fragment only says where to start playing.
  return { box, file: new URL(file.href.replace(/#.*/, '')), poster, style };
}

function endsAlike(cascade: Cascade, box: Box, hasOneWidth: boolean): boolean {
  if (cascade.declared(box, 'shape').length > 0) return false;
  // Any declared width overrides the attribute. Without one, that stands in for the natural width,
  // which a limit on the height would have scaled.
  const isOverridden = cascade
    .declared(box, 'width')
    .some(({ sure, media }) => sure && media.length === 0);
  return isOverridden || (hasOneWidth && cascade.declared(box, 'limit').length === 0);
}
