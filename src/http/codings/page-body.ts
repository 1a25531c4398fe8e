import { encodeBody, own } from './encode.js';
import type { Coding } from './negotiate.js';
import { digestOf, type Segment, segmentsOf } from './segments.js';
import { splicedGzip } from './spliced-gzip.js';

/** Splicing runs on the main thread, so a larger page goes to the thread pool whole. */
const maxSpliced = 512 * 1024;

/** A rewritten page, and its compressed bodies. */
export class PageBody {
  /** A hash of the page's bytes. */
  readonly digest: string;
  private readonly segments: Segment[];
  private readonly encoded: Partial<Record<Coding, Promise<Buffer>>> = {};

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

  /** Compresses once and keeps the result, for a page that is sent again and again. */
  encodeOnce(coding: Coding): Promise<Buffer> {
    return (this.encoded[coding] ??= encodeBody(this.bytes, coding).then((bytes) =>
      bytes === this.bytes ? bytes : own(bytes),
    ));
  }
}
