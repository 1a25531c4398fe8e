import { badSetting } from '../errors.js';
import { fields, type Assignment } from './fields.js';
import { suggest } from './suggest.js';

export type Environment = Readonly<Record<string, string | undefined>>;

export const FILE_VARIABLE = 'HOISTWAY_CONFIG';

/** The settings that `HOISTWAY_*` variables give. An empty one counts as unset, as in Compose. */
export function readVariables(environment: Environment): Assignment[] {
  const known = new Map([...fields.values()].map((field) => [field.variable, field]));
  const assignments: Assignment[] = [];
  for (const [name, raw] of Object.entries(environment)) {
    const value = raw?.trim();
    if (!value || !name.startsWith('HOISTWAY_')) continue;
    if (name === FILE_VARIABLE || isServiceLink(name, value)) continue;
    const field = known.get(name);
    if (!field) {
      const mend = suggest(name, [...known.keys(), FILE_VARIABLE]);
      throw badSetting(`The variable ${name} is not a setting. ${mend}`);
    }
    assignments.push({ field, value, source: name });
  }
  return assignments;
}

/**
 * Kubernetes gives each pod variables for every Service in its namespace. Those of a Service named
 * `hoistway` or `hoistway-admin` look like ours, and `HOISTWAY_PORT=tcp://…` even has our name.
 */
function isServiceLink(name: string, value: string): boolean {
  return (
    /_SERVICE_(HOST|PORT(_\w+)?)$/.test(name) ||
    /_PORT_\d+_(TCP|UDP|SCTP)(_(PROTO|PORT|ADDR))?$/.test(name) ||
    (name.endsWith('_PORT') && /^(tcp|udp|sctp):\/\//.test(value))
  );
}
