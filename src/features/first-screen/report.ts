/** What a browser reports. Its ids mean something only beside the page that named those files. */
import { z } from 'zod';

export const screens = ['phone', 'desktop'] as const;
export type ScreenName = (typeof screens)[number];

const id = z.string().regex(/^[\da-z]{1,7}$/);

/** A report as it is kept, with places for ids. Without a `largest`, the page names no file for that paint. */
export const sightShape = z.strictObject({
  largest: id.nullish(),
  /** In hundredths of the screen's width. */
  widths: z.record(id, z.int().min(0)),
  outside: z.array(id).max(200),
});

export const reportShape = sightShape.extend({
  page: z.string().regex(/^[\w-]{16}$/),
  screen: z.enum(screens),
});

export type Sight = z.output<typeof sightShape>;
export type Report = z.output<typeof reportShape>;

/** What holds in all of them. Undefined unless two or more have the same largest paint. */
export function agreedIn(sights: Sight[]): Sight | undefined {
  const [first, ...others] = sights;
  if (!first || others.length === 0) return undefined;
  if (others.some(({ largest }) => largest !== first.largest)) return undefined;
  const widths = Object.keys(first.widths)
    .filter((place) => others.every((other) => Object.hasOwn(other.widths, place)))
    .map((place) => [place, Math.max(...sights.map((one) => one.widths[place]!))] as const);
  return {
    largest: first.largest,
    widths: Object.fromEntries(widths),
    outside: first.outside.filter((place) =>
      others.every(({ outside }) => outside.includes(place)),
    ),
  };
}
