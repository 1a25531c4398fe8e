import { digestOf } from '../../digest.js';
import { encodeBody } from './encode.js';
import type { Coding } from './negotiate.js';
import { type Segment, segmentsOf } from './segments.js';
import { splicedGzip } from './spliced-gzip.js';

/** Splicing runs on the main thread, so a larger page goes to the thread pool whole. */
const maxSpliced = 512 * 1024;

/** A rewritten page, cut into the segments that let gzip reuse earlier work. */
export class PageBody {
  /** A hash of the page's bytes. */
  readonly digest: string;
  private readonly segments: Segment[];

  constructor(
    readonly bytes: Buffer,
    seams: number[] = [],
  ) {
    this.segments = segmentsOf(bytes, seams);
    this.digest = digestOf(this.segments.map(({ digest }) => digest).join(''));
  }

  /** With `isHurried`, the result is larger but takes less time. */
  encode(coding: Coding, isHurried = false): Buffer | Promise<Buffer> {
    const splices = isHurried && coding === 'gzip' && this.bytes.length <= maxSpliced;
    return splices
      ? splicedGzip(this.bytes, this.segments)
      : encodeBody(this.bytes, coding, isHurried);
  }
}
