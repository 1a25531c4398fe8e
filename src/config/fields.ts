import { z } from 'zod';
import type { Reloads } from '../settings/shapes.js';
import { valueAt } from '../settings/sites.js';
import type { Holds } from '../settings/values.js';
import { schema } from './schema.js';
import { suggest } from './suggest.js';

/** One setting, as the schema describes it. */
export interface Field {
  /** As in a file and in messages: `admin.port`. */
  name: string;
  /** `HOISTWAY_ADMIN_PORT` */
  variable: string;
  kind: 'number' | 'boolean' | 'list' | 'choice' | 'path' | 'paths' | 'text';
  /** What its text, or each item of its list, stands for. */
  holds: Holds | undefined;
  default: unknown;
  /** Its value is never printed. */
  secret: boolean;
  /** Set where it is the same for all sites. See `forProcess`. */
  reloads: Reloads | undefined;
}

/** A value for a setting, with where it was given. */
export interface Assignment {
  field: Field;
  value: unknown;
  /** A flag, a variable or a place in a file. */
  source: string;
  /** What a relative path starts from, where that is not the working directory. */
  directory?: string;
}

type Description = z.core.JSONSchema.JSONSchema;

/** JSON Schema leaves out the default of a value that is transformed, so ask the schema itself. */
const defaults = schema.partial({ origin: true }).parse({});

/** Every setting by name. Variables and file keys both come from here, and so from the schema. */
export const fields: ReadonlyMap<string, Field> = new Map(
  fieldsOf(z.toJSONSchema(schema, { io: 'input', unrepresentable: 'any' }), []).map((field) => [
    field.name,
    field,
  ]),
);

const sections = new Set([...fields.keys()].flatMap((name) => withSections(name).slice(0, -1)));

/** Where a key stands. `after` names an empty section just above it, whose key it may be but for its indent. */
export interface Surroundings {
  isInSite: boolean;
  after?: string;
}

/** The message for a name that is not a setting. A section that holds keys is no fault, and has none. */
export function unknownSetting(
  name: string,
  holdsKeys: boolean,
  where: Surroundings,
): string | undefined {
  if (!sections.has(name)) return `${withoutValue(name)} is not a setting. ${mendFor(name, where)}`;
  if (holdsKeys) return undefined;
  const members = [...fields.keys()].filter((known) => known.startsWith(`${name}.`));
  const keys = members.join(', ').replaceAll(`${name}.`, '');
  return `${name} is a section, not a value. Put one of these under it: ${keys}.`;
}

function mendFor(name: string, { isInSite, after }: Surroundings): string {
  if (fields.has(`${after}.${name}`))
    return `Did you mean ${after}.${name}? Indent it under ${after}.`;
  if (isInSite && /^(en|dis)abled?$/i.test(name))
    return "A site has no switch of its own. Put it under what it switches, as in pageCache: { enabled: true }, or pass the whole site through with bypass: { paths: ['*'] }.";
  const names = [...fields.keys()].flatMap(withSections);
  // Under a site, `hots` is not the address to listen on.
  const known = isInSite
    ? ['hosts', ...names.filter((one) => one !== 'host')]
    : [...names, 'sites'];
  return suggest(name, new Set(known));
}

/** In `{token:secret}` or `token=secret`, YAML takes the value for a part of the key. */
function withoutValue(name: string): string {
  return name.replace(/([:=]|(?<=token|credentials)\s).+/is, '$1…');
}

function withSections(name: string): string[] {
  return name.split('.').map((_, index, keys) => keys.slice(0, index + 1).join('.'));
}

function fieldsOf(description: Description, path: string[], section?: unknown): Field[] {
  if (description.properties) {
    return Object.entries(description.properties).flatMap(([key, child]) =>
      fieldsOf(child as Description, [...path, key], description.reloads),
    );
  }
  const words = path.join('_').replace(/([a-z\d])([A-Z])/g, '$1_$2');
  return [
    {
      name: path.join('.'),
      variable: `HOISTWAY_${words.toUpperCase()}`,
      kind: kindOf(description),
      // A pass's `exclude` names files as the top level's does.
      holds: holdsOf(description) ?? (path.at(-1) === 'exclude' ? 'asset' : undefined),
      default: valueAt(defaults, path.join('.')),
      secret: description.secret === true,
      reloads: (description.reloads ?? section) as Reloads | undefined,
    },
  ];
}

function holdsOf({ items, holds }: Description): Holds | undefined {
  const item = items as Description | undefined;
  return item?.enum ? 'word' : ((item?.holds ?? holds) as Holds | undefined);
}

function kindOf(description: Description): Field['kind'] {
  if (holdsOf(description) === 'file path') return description.items ? 'paths' : 'path';
  if (description.enum) return 'choice';
  if (description.type === 'integer' || description.type === 'number') return 'number';
  if (description.type === 'boolean') return 'boolean';
  return description.type === 'array' ? 'list' : 'text';
}
