/** What a visitor's browser reports. Anyone can send one, so it has only numbers and fixed words. */
import { z } from 'zod';

export const sides = ['hoistway', 'origin'] as const;
export const devices = ['phone', 'desktop'] as const;

/** `good` is the limit of https://web.dev/articles/vitals. A time is in milliseconds. */
export const vitals = {
  ttfb: { name: 'First byte', good: 800 },
  fcp: { name: 'First content', good: 1800 },
  lcp: { name: 'Main content', good: 2500 },
  inp: { name: 'Response to input', good: 200 },
  cls: { name: 'Layout shift', good: 0.1 },
};
export type Vital = keyof typeof vitals;

/** A value above the limit still counts, as the limit itself. */
const upTo = (most: number): z.ZodOptional<z.ZodType<number>> =>
  z
    .number()
    .min(0)
    .transform((value) => Math.min(value, most))
    .optional();
const time = upTo(60_000);

export const viewShape = z.strictObject({
  side: z.enum(sides),
  device: z.enum(devices),
  ttfb: time,
  fcp: time,
  lcp: time,
  inp: time,
  cls: upTo(10),
  errors: upTo(1000),
  failed: upTo(1000),
});

export type View = z.output<typeof viewShape>;
