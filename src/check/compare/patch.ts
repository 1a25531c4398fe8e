/** Changes to the settings, by their dotted names. A list is added to the one that is there, and an empty one empties it. */
import { Document } from 'yaml';
import { printDocument } from '../../config/print.js';
import type { Settings } from '../../config/schema.js';
import { valueAt, withValues } from '../../settings/sites.js';

export type Patch = Record<string, string | boolean | string[]>;

export function joinPatches(patches: Patch[]): Patch {
  const joined: Patch = {};
  for (const [name, value] of patches.flatMap((patch) => Object.entries(patch))) {
    joined[name] = added(joined[name], value);
  }
  return joined;
}

function added(old: unknown, value: Patch[string]): Patch[string] {
  const isList = Array.isArray(old) && Array.isArray(value) && value.length > 0;
  return isList ? [...new Set([...(old as string[]), ...value])] : value;
}

/** The values that the patched settings have, lists whole. */
export function valuesOf(settings: Settings, patch: Patch): [name: string, value: Patch[string]][] {
  return Object.entries(patch).map(([name, value]) => [
    name,
    added(valueAt(settings, name), value),
  ]);
}

export function patched(settings: Settings, patch: Patch): Settings {
  return withValues(settings, Object.fromEntries(valuesOf(settings, patch)));
}

/** One line of a settings file, for a patch of one setting. */
export function patchAsLine(settings: Settings, patch: Patch): string {
  const spell = (value: Patch[string]): string =>
    Array.isArray(value)
      ? `[${value.map((item) => JSON.stringify(item)).join(', ')}]`
      : String(value);
  return valuesOf(settings, patch)
    .map(([name, value]) => `${name}: ${spell(value)}`)
    .join(', ');
}

export function patchAsYaml(settings: Settings, patch: Patch): string {
  const document = new Document({});
  for (const [name, value] of valuesOf(settings, patch)) {
    document.setIn(name.split('.'), document.createNode(value));
  }
  return printDocument(document);
}
