import { z } from 'zod';
import { features } from '../features/list.js';
import { siteShape } from '../rewrite/settings.js';
import { type Section, section } from '../settings/shapes.js';

type Listed = (typeof features)[number]['settings'];

const featureSections = Object.fromEntries(
  features.map(({ settings }) => [settings.name, section(settings.shape)]),
) as { [Own in Listed as Own['name']]: Section<Own['shape']> };

/** The one schema behind flags, variables and files. */
export const schema = z.strictObject({ ...siteShape, ...featureSections });

/** An entry of `sites`, with its own settings under their dotted names. */
export type SiteEntry = { hosts: string[] } & Record<string, unknown>;

export type Settings = z.output<typeof schema> & { sites?: SiteEntry[] };
/** The settings as a program gives them, with the defaults left out. */
export type Options = z.input<typeof schema>;
