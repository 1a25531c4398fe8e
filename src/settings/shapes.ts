/** What the schema is built of. */
import { z } from 'zod';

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
