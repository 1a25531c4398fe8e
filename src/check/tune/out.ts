/** Where `tune` saves the settings: who may read them there, and how they are put to use. */
import { statSync } from 'node:fs';
import { dirname, isAbsolute, resolve } from 'node:path';
import type { Assignment } from '../../config/fields.js';
import { writeWhole } from '../write-whole.js';

export interface Destination {
  out: string;
  /** The file that was given. */
  config: string | undefined;
  /** All that it sets, in its entries too. */
  assignments: Assignment[];
}

function isSameFile({ out, config }: Destination): boolean {
  const [a, b] = [out, config].map((path) => path && statSync(path, { throwIfNoEntry: false }));
  return !!a && !!b && a.ino === b.ino && a.dev === b.dev;
}

/** The given file keeps its mode. Another that gets its secrets is closed to those who are not meant. */
export function saveSettings(destination: Destination, text: string): void {
  const { out, assignments } = destination;
  const hasSecret = assignments.some(({ field, value }) => field.secret && value !== field.default);
  if (!hasSecret || isSameFile(destination)) return writeWhole(out, text);
  // The group of a file that is there was chosen by its owner, as for the service.
  const old = statSync(out, { throwIfNoEntry: false });
  writeWhole(out, text, old ? old.mode & 0o770 : 0o600);
}

/** Undefined unless a path would then lead elsewhere. */
export function noteOnPaths({ out, config, assignments }: Destination): string | undefined {
  const relative = assignments.filter(
    ({ field, value }) =>
      field.kind.startsWith('path') && [value].flat().some((path) => !isAbsolute(String(path))),
  );
  if (!config || relative.length === 0 || dirname(resolve(config)) === dirname(resolve(out)))
    return undefined;
  const names = [...new Set(relative.map(({ field }) => field.name))].join(', ');
  return `The relative path of ${names} in ${config} will be read from the folder of ${out}.`;
}

/** Call it once the file is saved. */
export function howToUse(destination: Destination): string {
  const { out, config } = destination;
  const restart = 'restart Hoistway (as a service: systemctl restart hoistway), or send it SIGHUP';
  const start = `start Hoistway with --config ${out}`;
  const ways = isSameFile(destination)
    ? `${restart}. If it is not running yet, ${start}`
    : config
      ? `${start}. Or copy them over ${config}, and ${restart}`
      : `${start}. If it runs with that file already, restart it or send it SIGHUP`;
  return `The settings are in ${out}. To use them, ${ways}.`;
}
