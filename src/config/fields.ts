import { z } from 'zod';
import type { Reloads } from '../settings/shapes.js';
import { valueAt } from '../settings/sites.js';
import { schema } from './schema.js';
import { suggest } from './suggest.js';

/** One setting, as the schema describes it. */
export interface Field {
  /** As in a file and in messages: `admin.port`. */
  name: string;
  /** `HOISTWAY_ADMIN_PORT` */
  variable: string;
  kind: 'number' | 'boolean' | 'list' | 'choice' | 'path' | 'paths' | 'text';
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

/** The message for a name that is not a setting. A section that holds keys is no fault, and has none. */
export function unknownSetting(name: string, holdsKeys: boolean): string | undefined {
  const names = [...fields.keys()];
  const members = names.filter((known) => known.startsWith(`${name}.`));
  if (members.length === 0) {
    return `${withoutValue(name)} is not a setting. ${suggest(name, [...names.flatMap(withSections), 'sites'])}`;
  }
  const keys = members.join(', ').replaceAll(`${name}.`, '');
  return holdsKeys
    ? undefined
    : `${name} is a section, not a value. Put one of these under it: ${keys}.`;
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
      default: valueAt(defaults, path.join('.')),
      secret: description.secret === true,
      reloads: (description.reloads ?? section) as Reloads | undefined,
    },
  ];
}

function kindOf(description: Description): Field['kind'] {
  if (description.filePath) return 'path';
  if ((description.items as Description | undefined)?.filePath) return 'paths';
  if (description.enum) return 'choice';
  if (description.type === 'integer' || description.type === 'number') return 'number';
  if (description.type === 'boolean') return 'boolean';
  return description.type === 'array' ? 'list' : 'text';
}
