/** The passes in their order. The settings, the metrics and the reports all follow from this list. */
import type { Pass, Stages } from '../plan/pass.js';
import { blocks } from './blocks.js';
import { bundle } from './bundle.js';
import { consolidate } from './consolidate.js';
import { dedupe } from './dedupe.js';
import { defer } from './defer.js';
import { fonts } from './fonts.js';
import { hoist } from './hoist.js';
import { backgrounds } from './images/backgrounds.js';
import { boxes } from './images/boxes.js';
import { image } from './images/image.js';
import { inlineScripts } from './inline-scripts.js';
import { inline } from './inline.js';
import { move } from './move.js';
import { scripts } from './scripts.js';
import { video } from './video.js';

const stages = {
  /** Their wishes are always granted. `hoist` is first, as the final order decides which repeat counts. */
  arranging: [hoist, dedupe, blocks, consolidate, scripts],
  /** The scripts that move decide where the gate can stand. */
  moving: [move],
  /** Their wishes and the moves are granted together, where they make the first paint sooner. */
  unblocking: [inlineScripts, inline, defer, fonts],
  /** They see what still blocks, and their wishes are always granted. */
  finishing: [bundle, image, backgrounds, boxes, video],
  /** They only add what measures the page. A view that is held back gets no others. */
  measuring: [],
} satisfies Stages;

export const passes = Object.values(stages).flat();

export type ListedPass = (typeof passes)[number];
/** The name of a pass in this list, or of a feature's. */
export type PassName = ListedPass['name'] | (string & {});

/** The stages with each feature's pass where it says that it runs. */
export function stagesWith(featurePasses: Pass[]): Stages {
  const all: Stages = { ...stages };
  for (const pass of featurePasses) {
    const { stage = 'finishing', before } = pass.runs ?? {};
    const next = all[stage].findIndex(({ name }) => name === before);
    all[stage] = all[stage].toSpliced(next < 0 ? Infinity : next, 0, pass);
  }
  return all;
}
