/** The sections of the settings that are read outside their own pass. */
import { z } from 'zod';
import type { CoreSettings } from '../../settings/core.js';
import { amount, list, on } from '../../settings/shapes.js';

const digest = z
  .string()
  .regex(
    /^sha256-[A-Za-z\d+/]{43}=$/,
    'a hash such as sha256-47DEQpj8…, as hoistway explain prints it',
  );

export const sections = {
  scripts: { enabled: on },
  move: { enabled: on, exclude: list.default([]), trust: z.array(digest).default([]) },
  inlineScripts: { enabled: on, budget: amount.default(50_000) },
  inline: { enabled: on, budget: amount.default(40_000) },
  defer: { enabled: on, maxBytes: amount.default(200_000) },
  fonts: { enabled: on },
};

export type PlanSettings = CoreSettings & {
  [Name in keyof typeof sections]: z.output<z.ZodObject<(typeof sections)[Name]>>;
};
