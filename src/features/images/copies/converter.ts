/** Serves the converted copies that are ready, and makes the others in the background. */
import type { BaseLogger } from 'pino';
import { badSetting } from '../../../errors.js';
import { zeroCounts } from '../../counts.js';
import { Encoder } from '../encoder/process.js';
import { type ImageReason, imageReasons, type CopyResult, type CopyRequest } from '../order.js';
import type { ImageSettings } from '../settings.js';
import { Copies, keyOf } from './copies.js';

/** A job holds no image bytes, so a long queue costs little memory. */
interface Job {
  order: CopyRequest;
  fetch: () => Promise<Buffer | undefined>;
  /** How often the copy was asked for. The job in most demand runs first. */
  demand: number;
}

export class Converter {
  readonly copies: Copies;
  /** Counts since the start. `answers` covers only the visitors who could accept a copy. */
  readonly tally = {
    answers: zeroCounts('converted', ...(Object.keys(imageReasons) as ImageReason[])),
    savedBytes: 0,
    sentBytes: 0,
  };
  private readonly waiting = new Map<string, Job>();
  private readonly running = new Set<string>();
  private readonly encoders: Encoder[];
  private readonly idle: Encoder[];
  private isClosed = false;

  constructor(
    private readonly settings: ImageSettings,
    log: Pick<BaseLogger, 'warn'>,
  ) {
    this.copies = new Copies(settings, log);
    const onDeath = (cause: string): void => log.warn({ cause }, 'the image encoder died');
    this.encoders = Array.from({ length: settings.concurrency }, () => new Encoder(onDeath));
    this.idle = [...this.encoders];
  }

  get queued(): number {
    return this.waiting.size + this.running.size;
  }

  /** Throws a `HoistwayError` if sharp cannot be loaded. */
  async requireEncoder(): Promise<void> {
    if (await new Encoder().works()) return;
    throw badSetting(
      'convert.enabled needs the package sharp, which did not load. Install Hoistway with its optional dependencies: npm install --include=optional.',
    );
  }

  /** Whether a copy that nobody has asked for leaves room for those that visitors want. */
  get hasSpareRoom(): boolean {
    const { queue, folder, maxBytes } = this.settings;
    const hasSpace = folder !== undefined || this.copies.inMemory.calculatedSize < 0.75 * maxBytes;
    return hasSpace && this.queued < queue / 2;
  }

  /** What has been made, if anything. Otherwise it is queued, and `fetch` gets the original again when its job starts. */
  async order(
    bytes: Buffer,
    order: CopyRequest,
    fetch: Job['fetch'],
    demand: number,
  ): Promise<CopyResult | undefined> {
    const key = keyOf(bytes, order);
    const job = this.waiting.get(key);
    if (job) job.demand += demand;
    const made = job || this.running.has(key) ? 'pending' : await this.copies.get(key);
    if (!made && this.queued < this.settings.queue && !this.running.has(key)) {
      this.waiting.set(key, { order, fetch, demand });
      void this.work();
    }
    return made;
  }

  /** For a visitor: the copy, or why there is none. */
  async copyOf(bytes: Buffer, order: CopyRequest, fetch: Job['fetch']): Promise<CopyResult> {
    const made = await this.order(bytes, order, fetch, 1);
    const { tally } = this;
    tally.answers[typeof made === 'object' ? 'converted' : (made ?? 'pending')]++;
    if (typeof made !== 'object') return made ?? 'pending';
    tally.savedBytes += bytes.length - made.length;
    tally.sentBytes += made.length;
    return made;
  }

  close(): void {
    this.isClosed = true;
    this.waiting.clear();
    for (const encoder of this.encoders) encoder.stop();
  }

  private async work(): Promise<void> {
    const encoder = this.idle.pop();
    if (!encoder) return;
    while (this.waiting.size > 0 && !this.isClosed) {
      const [key, { order, fetch }] = [...this.waiting].reduce((best, one) =>
        one[1].demand > best[1].demand ? one : best,
      );
      this.waiting.delete(key);
      this.running.add(key);
      const bytes = await fetch().catch(() => undefined);
      const isSame = bytes && keyOf(bytes, order) === key && !this.isClosed;
      const made = isSame ? await encoder.encode(bytes, order, this.settings) : 'failed';
      await this.copies.set(key, made);
      this.running.delete(key);
    }
    this.idle.push(encoder);
  }
}
