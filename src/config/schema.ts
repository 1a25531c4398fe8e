import { z } from 'zod';
import { type ListedPass, passes } from '../passes/list.js';
import { core } from '../settings/core.js';
import { type Section, section } from '../settings/shapes.js';

const sections = Object.fromEntries(
  passes.map(({ name, settings }) => [name, section(settings)]),
) as {
  [Listed in ListedPass as Listed['name']]: Section<Listed['settings']>;
};

/** The one schema behind flags, variables and files. */
export const schema = z.strictObject({ ...core, ...sections });

/** An entry of `sites`, with its own settings under their dotted names. */
export type SiteEntry = { hosts: string[] } & Record<string, unknown>;

export type Settings = z.output<typeof schema> & { sites?: SiteEntry[] };
/** The settings as a program gives them, with the defaults left out. */
export type Options = z.input<typeof schema>;
