/** Whose the top level of a settings file is. Every site takes from it what its own entry does not give. */
import type { Settings } from '../../config/schema.js';
import { hasHost, siteEntryFor, valueAt } from '../../settings/sites.js';
import type { Patch } from '../compare/patch.js';

/** Lists that vouch for a site's scripts and cookies. Variants are inherited, since they only keep pages apart. */
const lists = ['move.trust', 'pageCache.harmlessCookies', 'pageCache.ignoredCookies'];
const switches = ['remote', 'convert', 'firstScreen', 'pageCache', 'warm', 'prefetch'].map(
  (name) => `${name}.enabled`,
);

/** The first line of a file that `tune` began. Only this tells its findings from an owner's choice for all sites. */
export const markFor = (host: string): string => ` The top level was tuned for ${host}.`;

export function markedHost(text: string): string | undefined {
  return /^# The top level was tuned for (\S+)\.\s*$/m.exec(text)?.[1];
}

export interface Inheritance {
  /** What the site's entry has to say, to start without another site's findings. */
  unset: Patch;
  notes: string[];
}

/**
 * `written` names the settings that the file has at its top level. Another site's mends are left to
 * hold, since they only make Hoistway change less, and the pages are compared under them.
 */
export function inheritanceOf(
  text: string,
  written: string[],
  top: Settings,
  host: string,
): Inheritance {
  const entry = siteEntryFor(top, host);
  const inherited = (names: string[]): string[] =>
    names.filter(
      (name) =>
        written.includes(name) &&
        !(entry && name in entry) &&
        [valueAt(top, name)].flat().some(Boolean),
    );
  const tuned = markedHost(text);
  if (tuned && hasHost(entry?.hosts ?? [host], tuned)) return { unset: {}, notes: [] };

  // The other site's remedy stands at the top level as a comment, and may be put to use later.
  const isInRemedy = (name: string): boolean =>
    text.includes(`\n# ${name}: `) && !(entry && name in entry);
  const findings = [...switches, ...lists];
  const names = tuned
    ? [...new Set([...inherited(findings), ...findings.filter(isInRemedy)])]
    : inherited(lists);
  if (names.length === 0) return { unset: {}, notes: [] };
  if (!tuned) {
    const note = `${host} takes ${names.join(', ')} from the top level of the file. What was meant for another site belongs in that site's entry.`;
    return { unset: {}, notes: [note] };
  }
  return {
    unset: Object.fromEntries(names.map((name) => [name, lists.includes(name) ? [] : false])),
    notes: [`${host} starts without what was measured on ${tuned}: ${names.join(', ')}.`],
  };
}
