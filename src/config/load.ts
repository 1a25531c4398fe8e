import { badSetting } from '../errors.js';
import { memoized } from '../memoized.js';
import { certificateFault } from './certificates.js';
import { coerce } from './coerce.js';
import { fields, type Assignment } from './fields.js';
import { readSettingsFile } from './file.js';
import { expectation, refusal } from './refusal.js';
import { schema, type Settings } from './schema.js';
import { type GivenSite, siteEntries } from './sites.js';
import { mend, type Warn } from './slips/mend.js';
import { meantPath } from './slips/paths.js';
import { FILE_VARIABLE, readVariables, type Environment } from './variables.js';

export interface Sources {
  /** Values from the command line, by setting name. */
  flags?: Readonly<Record<string, string | undefined>>;
  environment?: Environment;
  /** The settings file, where the command line names one. */
  file?: string;
  /** Values for settings that no source gives, by setting name. */
  fallbacks?: Sources['flags'];
}

export interface Reading {
  settings: Settings;
  /** One line for each value that loads, but cannot do what was meant. */
  warnings: string[];
}

export function settingsFileOf({ file, environment = {} }: Sources): string | undefined {
  const path = file ?? environment[FILE_VARIABLE]?.trim();
  return path && meantPath(path);
}

/** The settings that flags, then variables, then a file give. Throws a `HoistwayError`. */
export function readSources(sources: Sources): Reading {
  const { flags = {}, environment = {}, fallbacks = {} } = sources;
  const path = settingsFileOf(sources);
  const { assignments = [], sites = [] } = path ? readSettingsFile(path) : {};
  return settle(
    [...readFlags(fallbacks), ...assignments, ...readVariables(environment), ...readFlags(flags)],
    sites,
  );
}

/** The same, for a caller that has no owner to warn. */
export const loadSettings = (sources: Sources): Settings => readSources(sources).settings;

/** Checks the values, and fills in the defaults. */
export function settle(weakestFirst: Assignment[], sites: GivenSite[]): Reading {
  const origin = weakestFirst.filter(({ field }) => field.name === 'origin');
  if (sites.length > 0 && origin.length === 0)
    throw badSetting(
      'origin is not set at the top level, which serves every host that no entry of sites lists.',
    );
  // Sites that share a section through an anchor share its slips too.
  const warnings = new Set<string>();
  const warn = (message: string): void => void warnings.add(message);
  const faultOfCa = memoized((path: string) => certificateFault(path) ?? '');
  const settings = settleOne(weakestFirst, faultOfCa, warn);
  // An entry holds only its own values, so of the top level's it needs only the required one.
  const settleSite = (own: Assignment[]): Settings =>
    settleOne([...origin, ...own], faultOfCa, warn);
  if (sites.length > 0) settings.sites = siteEntries(sites, settleSite, warn);
  return { settings, warnings: [...warnings] };
}

const withoutOrigin = schema.partial({ origin: true });

function settleOne(
  weakestFirst: Assignment[],
  faultOfCa: (path: string) => string,
  warn: Warn,
): Settings {
  const given = new Map(weakestFirst.map((assignment) => [assignment.field.name, assignment]));
  for (const [name, written] of given) {
    const accepts = (value: unknown): boolean =>
      withoutOrigin.safeParse(nest([{ ...written, value }])).success;
    given.set(name, mend(written, accepts, warn));
  }

  const result = schema.safeParse(nest(given.values()), { error: expectation, reportInput: true });
  if (!result.success) {
    const [issue] = result.error.issues;
    const name = issue?.path.filter((key) => typeof key === 'string').join('.') ?? '';
    const assignment = given.get(name);
    if (issue && assignment) throw refusal(assignment, issue.input, issue.message);
    // Every other setting may be left out.
    throw badSetting(
      "origin is not set. Give the site's address, as in --origin http://127.0.0.1:8000, or set HOISTWAY_ORIGIN, or put it in a file named by --config.",
    );
  }

  const { originCa, admin } = result.data;
  if (admin.requireToken && admin.token === undefined) {
    throw badSetting(
      `${given.get('admin.requireToken')?.source}: admin.requireToken needs a token. Set admin.token or HOISTWAY_ADMIN_TOKEN.`,
    );
  }
  const ca = given.get('originCa');
  const fault = originCa && faultOfCa(originCa);
  if (ca && fault) throw refusal(ca, originCa, `a readable PEM file of certificates, but ${fault}`);
  return result.data;
}

/** The flag of a setting that has one: `admin.port` is `--admin-port`. */
export function flagOf(name: string): string {
  return `--${name.replace(/\.|(?=[A-Z])/g, '-').toLowerCase()}`;
}

function readFlags(flags: NonNullable<Sources['flags']>): Assignment[] {
  return [...fields.values()]
    .filter(({ name }) => flags[name] !== undefined)
    .map((field) => ({ field, value: flags[field.name], source: flagOf(field.name) }));
}

function nest(assignments: Iterable<Assignment>): Record<string, unknown> {
  const root: Record<string, unknown> = {};
  for (const assignment of assignments) {
    const keys = assignment.field.name.split('.');
    const last = keys.pop() ?? '';
    const section = keys.reduce((parent, key) => (parent[key] ??= {}) as typeof root, root);
    section[last] = coerce(assignment);
  }
  return root;
}
