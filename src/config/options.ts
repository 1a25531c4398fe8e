import { badSetting } from '../errors.js';
import type { SiteEntry } from '../settings/sites.js';
import { type Assignment, fields, unknownSetting } from './fields.js';
import { type Reading, settle } from './load.js';

const source = "Hoistway's options";

/** The settings that a program gives as an object. Throws a `HoistwayError`. */
export function readOptions({ sites = [], ...options }: Record<string, unknown>): Reading {
  if (!Array.isArray(sites) || sites.some((entry) => typeof entry !== 'object' || entry === null))
    throw badSetting(`${source}: sites is a list of objects, each with hosts.`);
  const assignments = assignmentsOf(options, '', false);
  if (!assignments.some(({ field }) => field.name === 'origin')) {
    throw badSetting(
      `${source}: origin is not set. Give the site's address, such as http://127.0.0.1:8000.`,
    );
  }
  return settle(
    assignments,
    (sites as SiteEntry[]).map(({ hosts, ...own }) => ({
      hosts,
      assignments: assignmentsOf(own, '', true),
      source,
    })),
  );
}

function assignmentsOf(section: object, prefix: string, isInSite: boolean): Assignment[] {
  return Object.entries(section).flatMap(([key, value]: [string, unknown]) => {
    if (value === undefined) return [];
    const name = prefix + key;
    const field = fields.get(name);
    if (field) return { field, value, source };
    const fault = unknownSetting(name, typeof value === 'object' && value !== null, { isInSite });
    if (fault) throw badSetting(`${source}: ${fault}`);
    return assignmentsOf(value as object, `${name}.`, isInSite);
  });
}
