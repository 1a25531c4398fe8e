/** What the schema is built of. */
import { z } from 'zod';

export const MiB = 1024 * 1024;

export const amount = z.int().min(0);
// Node fires a longer timer at once.
export const time = amount.max(2 ** 31 - 1);
export const share = z.number().min(0).max(1);
export const list = z.array(z.string().min(1));
export const on = z.boolean().default(true);
export const off = z.boolean().default(false);

export type Section<Shape extends z.ZodRawShape> = z.ZodPrefault<z.ZodObject<Shape>>;

export function section<Shape extends z.ZodRawShape>(shape: Shape): Section<Shape> {
  return z.strictObject(shape).prefault({} as never);
}

/** A feature's section of the settings. The core's types do not know it, so `of` picks it out. */
export interface NamedSection<
  Name extends string = string,
  Shape extends z.ZodRawShape = z.ZodRawShape,
> {
  name: Name;
  shape: Shape;
  of(settings: object): z.output<z.ZodObject<Shape>> & { enabled: boolean };
}

export function namedSection<const Name extends string, Shape extends { enabled: typeof off }>(
  name: Name,
  shape: Shape,
): NamedSection<Name, Shape> {
  return { name, shape, of: (settings) => (settings as Record<Name, never>)[name] };
}

/** Until when a reload can change a setting: always, until the process starts, or until its feature does. */
export type Reloads = 'always' | 'until-start' | 'until-first-use';

/** Marks a setting, or a whole section, that is the same for all sites. */
export function forProcess<Value extends z.ZodType>(
  value: Value,
  reloads: Reloads = 'until-start',
): Value {
  return value.meta({ reloads });
}
