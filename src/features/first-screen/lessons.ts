/** The latest reports of each page and each template. Replicas share them where there is a store. */
import { LRUCache } from 'lru-cache';
import { z } from 'zod';
import { readJson } from '../../json.js';
import { MiB } from '../../settings/shapes.js';
import type { Notes } from '../page-cache/public.js';
import { agreedIn, type ScreenName, type Sight, sightShape } from './report.js';

/** So one report that differs takes three that agree to outlive. */
const maxKept = 3;
/** What has been agreed is checked again after a time that doubles with each confirmation. */
const [firstCheckMs, maxCheckMs] = [300_000, 24 * 3_600_000];
const lifetimeMs = 30 * 24 * 3_600_000;
const borrowMs = 2000;

const keptShape = z.object({
  sights: z.array(sightShape).max(maxKept),
  at: z.number(),
  confirmations: z.int().min(0),
});
type Kept = z.output<typeof keptShape>;

export interface Lesson extends Kept {
  agreed: Sight | undefined;
  /** The same for two lessons that agree on the same. */
  stamp: string;
}

export function isWanted(lesson: Lesson | undefined): boolean {
  if (!lesson?.agreed) return true;
  return Date.now() >= lesson.at + Math.min(maxCheckMs, firstCheckMs * 2 ** lesson.confirmations);
}

export class Lessons {
  private readonly byKey = new LRUCache<string, Lesson>({
    maxSize: 8 * MiB,
    sizeCalculation: ({ sights }) => 512 + 8 * JSON.stringify(sights).length,
  });
  private readonly borrowedAt = new LRUCache<string, number>({ max: 10_000 });

  constructor(private readonly notes: () => Notes | undefined) {}

  /** Where more is wanted, the other replicas are asked for the next time. */
  of(subject: string, screen: ScreenName): Lesson | undefined {
    const key = keyOf(subject, screen);
    const lesson = this.byKey.get(key);
    const isDue = Date.now() >= (this.borrowedAt.get(key) ?? 0) + borrowMs;
    if (isDue && isWanted(lesson)) void this.borrow(key);
    return lesson;
  }

  async add(subject: string, screen: ScreenName, sight: Sight): Promise<void> {
    const key = keyOf(subject, screen);
    await this.borrow(key);
    const old = this.byKey.get(key);
    const sights = [...(old?.sights ?? []), sight].slice(-maxKept);
    const confirmations = old?.agreed && agreedIn(sights) ? old.confirmations + 1 : 0;
    const kept = { sights, at: Math.max(Date.now(), (old?.at ?? 0) + 1), confirmations };
    this.keep(key, kept);
    this.notes()?.write(key, JSON.stringify(kept), lifetimeMs);
  }

  private async borrow(key: string): Promise<void> {
    const notes = this.notes();
    if (!notes) return;
    this.borrowedAt.set(key, Date.now());
    const kept = keptShape.safeParse(readJson((await notes.read(key)) ?? '')).data;
    if (kept && kept.at > (this.byKey.peek(key)?.at ?? 0)) this.keep(key, kept);
  }

  private keep(key: string, kept: Kept): void {
    const agreed = agreedIn(kept.sights);
    this.byKey.set(key, { ...kept, agreed, stamp: JSON.stringify(agreed ?? null) });
  }
}

/** The number is the version of the ids and of what is kept. */
const keyOf = (subject: string, screen: ScreenName): string =>
  `first-screen 1 ${subject} ${screen}`;
