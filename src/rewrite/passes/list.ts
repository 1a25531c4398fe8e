/** The passes in their order. The settings, the metrics and the reports all follow from this list. */
import { blocks } from './blocks.js';
import { bundle } from './bundle.js';
import { consolidate } from './consolidate.js';
import { pass as convert } from '../../features/images/pass/pass.js';
import { dedupe } from './dedupe.js';
import { defer } from './defer.js';
import { fonts } from './fonts.js';
import { hoist } from './hoist.js';
import { image } from './image.js';
import { inlineScripts } from './inline-scripts.js';
import { inline } from './inline.js';
import { move } from './move.js';
import { pass as remote } from '../../features/remote/pass.js';
import { scripts } from './scripts.js';
import { video } from './video.js';

export const stages = {
  /** Always granted. `hoist` is first, because the final order decides which repeat counts. */
  arranging: [hoist, dedupe, remote, blocks, consolidate, scripts],
  /** What moves decides where the gate can stand. */
  moving: [move],
  /** With the moves, these are granted where they make the paint sooner. */
  unblocking: [inlineScripts, inline, defer, fonts],
  finishing: [bundle, image, video, convert],
};

export const passes = Object.values(stages).flat();

export type ListedPass = (typeof passes)[number];
export type PassName = ListedPass['name'];
