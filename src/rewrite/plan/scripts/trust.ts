/** The scripts that the owner vouches for. A digest names content, so trust ends with any change. */
import { z } from 'zod';
import { list, on } from '../../../settings/shapes.js';
import type { Scanned } from '../gathered.js';
import type { Script } from './scripts.js';

const digest = z
  .string()
  .regex(
    /^sha256-[A-Za-z\d+/]{43}=$/,
    'a hash such as sha256-47DEQpj8…, as hoistway explain prints it',
  );

export const moveSettings = {
  enabled: on,
  exclude: list.default([]),
  trust: z.array(digest).default([]),
};

export function isTrusted({ settings }: Scanned, script: Script): boolean {
  const { move } = settings as unknown as { move: z.output<z.ZodObject<typeof moveSettings>> };
  return script.digest !== undefined && move.trust.includes(script.digest);
}
