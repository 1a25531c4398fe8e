/** Which settings hold for which host. */
import { matchesPattern } from './pattern.js';

/** An entry of `sites`, with its own settings under their dotted names. */
export type SiteEntry = { hosts: string[] } & Record<string, unknown>;

/** The top level's settings. */
export type WithSites<Settings> = Settings & { sites?: SiteEntry[] };

/** The name of the top level, which serves all other hosts. */
export const defaultSite = 'default';

export function valueAt(settings: object, name: string): unknown {
  return name
    .split('.')
    .reduce<unknown>((section, key) => Reflect.get(section as object, key), settings);
}

/** A copy with these values, which go by their dotted names. It shares the sections that stay. */
export function withValues<Settings extends object>(
  settings: Settings,
  values: Record<string, unknown>,
): Settings {
  const copy = { ...settings };
  for (const [name, value] of Object.entries(values)) {
    const [first = '', second] = name.split('.');
    const section = Reflect.get(copy, first) as object;
    Reflect.set(copy, first, second ? { ...section, [second]: value } : value);
  }
  return copy;
}

export const withoutPort = (host: string): string => host.replace(/\.?(:\d*)?$/, '');

/** A pattern without a port matches any. */
export function hasHost(patterns: string[], host: string): boolean {
  const lower = host.toLowerCase();
  const name = withoutPort(lower);
  return patterns.some((pattern) => matchesPattern(pattern, /:\d+$/.test(pattern) ? lower : name));
}

export function settingsOfSite<Settings extends WithSites<object>>(
  settings: Settings,
  entry: Record<string, unknown> = {},
): Settings {
  const top = { ...settings };
  delete top.sites;
  return withValues(
    top,
    Object.fromEntries(Object.entries(entry).filter(([name]) => name !== 'hosts')),
  );
}

export function siteEntryFor({ sites }: WithSites<object>, host: string): SiteEntry | undefined {
  return sites?.find(({ hosts }) => hasHost(hosts, host));
}
