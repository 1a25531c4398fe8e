import type { z } from 'zod';
import { core } from '../settings/core.js';
import { type Section, section } from '../settings/shapes.js';
import { type ListedPass, passes } from './passes/list.js';

const passSections = Object.fromEntries(
  passes.map(({ name, settings }) => [name, section(settings)]),
) as { [Listed in ListedPass as Listed['name']]: Section<Listed['settings']> };

/** All settings but the features' own. */
export const siteShape = { ...core, ...passSections };
export type SiteSettings = z.output<z.ZodObject<typeof siteShape>>;
