/** What `tune` finds. */
import type { Patch } from '../compare/patch.js';

export interface Change {
  patch: Patch;
  /** What was measured. */
  note: string;
}

export interface Tuning {
  kept: Change[];
  /** What was tried and left out, and why. */
  refused: string[];
  /** Settings that worked in the trial, but take the owner's judgement. They are only named. */
  remedy?: Change | undefined;
}
