import type { PageReason } from '../reasons.js';

/** Ends a scan from inside the tokenizer's callbacks. It never leaves `scanInSteps`. */
export class Declined extends Error {
  constructor(readonly reason: PageReason = 'ambiguous-markup') {
    super(reason);
  }
}
