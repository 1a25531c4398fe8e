/** Checks the entries of `sites`, and which settings a reload can change. */
import { badSetting } from '../errors.js';
import { HostIndex } from '../settings/host-index.js';
import { defaultSite, type SiteEntry, valueAt, withValues } from '../settings/sites.js';
import { type Assignment, fields } from './fields.js';
import type { Settings } from './schema.js';
import { meantHosts } from './slips/hosts.js';
import type { Warn } from './slips/mend.js';

/** An entry of `sites`, as it was given. */
export interface GivenSite {
  hosts: unknown;
  assignments: Assignment[];
  source: string;
}

/** Checks the entries. `settle` checks one's own values. Throws a `HoistwayError`. */
export function siteEntries(
  sites: GivenSite[],
  settle: (own: Assignment[]) => Settings,
  warn: Warn,
): SiteEntry[] {
  const taken = new HostIndex<true>();
  const entries = sites.map(({ hosts: given, assignments, source }) => {
    const refuse = (message: string, place = source): never => {
      throw badSetting(`${place}: ${message}`);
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
      if (host === defaultSite || taken.matching(host).length > 0)
        refuse(
          `The host ${host} is taken by an earlier entry. Give each to one site, and put a pattern with * last.`,
        );
    }
    taken.add(hosts, true);

    const misplaced = assignments.find(({ field }) => field.reloads);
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
  const meant = meantHosts(
    entries.map(({ hosts }) => hosts),
    (index, host, cause) => warn(`${sites[index]!.source}: hosts has "${host}". ${cause}`),
  );
  return entries.map((entry, index) => ({ ...entry, hosts: meant[index]! }));
}

/**
 * The next settings as a running process can take them, and the names of those that it cannot.
 * `firstUses` has the settings with which each feature was started, by the name of its section.
 */
export function withoutRestart(
  atStart: Settings,
  firstUses: ReadonlyMap<string, object>,
  next: Settings,
): { settings: Settings; held: string[] } {
  const held: Record<string, unknown> = {};
  for (const { name, reloads = 'always' } of fields.values()) {
    if (reloads === 'always') continue;
    const fixedBy = reloads === 'until-start' ? atStart : firstUses.get(name.split('.')[0]!);
    if (fixedBy && valueAt(fixedBy, name) !== valueAt(next, name))
      held[name] = valueAt(fixedBy, name);
  }
  return { settings: withValues(next, held), held: Object.keys(held) };
}
