/** Which settings hold for which host. */

import { HoistwayError } from '../errors.js';
import { matchesPattern } from '../settings/pattern.js';
import type { Assignment } from './fields.js';
import { fields } from './fields.js';
import type { Settings, SiteEntry } from './schema.js';

/** An entry of `sites`, as it was given. */
export interface GivenSite {
  hosts: unknown;
  assignments: Assignment[];
  source: string;
}

/** The name of the top level, which serves all other hosts. */
export const defaultSite = 'default';

const ofProcess =
  /^(host|port|trustedProxies|(admin|log|check)\..*|cache\.maxBytes|limits\.(bufferedBytes|sheetFetches|headerBytes)|timeouts\.(drain|shutdown)Ms|pageCache\.(maxBytes|store|storeWaitMs)|convert\.(folder|folderBytes|maxBytes|maxPixels|timeoutMs|queue|concurrency))$/;
const changesLive = /^(trustedProxies|log\.level|check\..*)$/;

export function valueAt(settings: object, name: string): unknown {
  return name
    .split('.')
    .reduce<unknown>((section, key) => Reflect.get(section as object, key), settings);
}

/** A copy with these values, which go by their dotted names. */
export function withValues(settings: Settings, values: Record<string, unknown>): Settings {
  const copy = structuredClone(settings);
  for (const [name, value] of Object.entries(values)) {
    const [first = '', second] = name.split('.');
    Reflect.set(second ? (Reflect.get(copy, first) as object) : copy, second ?? first, value);
  }
  return copy;
}

/** Checks the entries. `settle` gives the whole settings for one's own values. Throws a `HoistwayError`. */
export function siteEntries(
  sites: GivenSite[],
  settle: (own: Assignment[]) => Settings,
): SiteEntry[] {
  const taken: string[] = [];
  return sites.map(({ hosts: given, assignments, source }) => {
    const refuse = (message: string, place = source): never => {
      throw new HoistwayError('HOISTWAY_BAD_SETTING', `${place}: ${message}`);
    };
    const hosts = [given ?? []].flat().map((one) =>
      typeof one === 'string'
        ? one
            .trim()
            .toLowerCase()
            .replace(/\.(?=:|$)/, '')
        : '',
    );
    if (hosts.length === 0 || !hosts.every((one) => /^([\w*.-]+|\[[\da-f:]+\])(:\d+)?$/.test(one)))
      refuse(
        "A site needs hosts, in ASCII and without a scheme or a path, such as hosts: [example.com, '*.example.com'].",
      );
    for (const host of hosts) {
      const port = Number(/:(\d+)$/.exec(host)?.[1]);
      if (port === 80 || port === 443 || port > 65535)
        refuse(`No browser sends the port of ${host}. Leave it out.`);
      if (host === defaultSite || hasHost(taken, host))
        refuse(
          `The host ${host} is taken by an earlier entry. Give each to one site, and put a pattern with * last.`,
        );
    }
    taken.push(...hosts);

    const misplaced = assignments.find(({ field }) => ofProcess.test(field.name));
    if (misplaced)
      refuse(
        `${misplaced.field.name} is the same for all sites. Move it to the top level.`,
        misplaced.source,
      );
    const whole = settle(assignments);
    return {
      hosts,
      ...Object.fromEntries(assignments.map(({ field: { name } }) => [name, valueAt(whole, name)])),
    };
  });
}

/** A pattern without a port matches any. */
export function hasHost(patterns: string[], host: string): boolean {
  const lower = host.toLowerCase();
  const name = lower.replace(/\.?(:\d*)?$/, '');
  return patterns.some((pattern) => matchesPattern(pattern, /:\d+$/.test(pattern) ? lower : name));
}

export function settingsOfSite(
  { ...top }: Settings,
  entry: Record<string, unknown> = {},
): Settings {
  delete top.sites;
  return withValues(
    top,
    Object.fromEntries(Object.entries(entry).filter(([name]) => name !== 'hosts')),
  );
}

export function siteEntryFor({ sites }: Settings, host: string): SiteEntry | undefined {
  return sites?.find(({ hosts }) => hasHost(hosts, host));
}

/** The next settings as a running process can take them, and the names of those that it cannot. */
export function withoutRestart(
  running: Settings,
  next: Settings,
): { settings: Settings; held: string[] } {
  const held = [...fields.keys()].filter(
    (name) =>
      ofProcess.test(name) &&
      !changesLive.test(name) &&
      valueAt(running, name) !== valueAt(next, name),
  );
  return {
    settings: withValues(
      next,
      Object.fromEntries(held.map((name) => [name, valueAt(running, name)])),
    ),
    held,
  };
}
