import { z } from 'zod';
import { features, type ListedFeature } from '../features/all.js';
import { siteShape } from '../rewrite/settings.js';
import { type Section, section } from '../settings/shapes.js';
import type { WithSites } from '../settings/sites.js';

const featureSections = Object.fromEntries(
  features.map(({ settings }) => [settings.name, section(settings.shape)]),
) as { [Own in ListedFeature['settings'] as Own['name']]: Section<Own['shape']> };

/** The one schema behind flags, variables and files. */
export const schema = z.strictObject({ ...siteShape, ...featureSections });

export type Settings = WithSites<z.output<typeof schema>>;
/** The settings as a program gives them, with the defaults left out. */
export type Options = z.input<typeof schema>;
