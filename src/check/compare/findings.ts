/** Boils the departures of a page down to those that tell a person something. */
import type { PassName } from '../../rewrite/passes/list.js';
import type { Width } from '../devices.js';
import type { Difference } from './compare.js';
import type { Fault } from './departures.js';

export type Finding = (Difference | Fault) & {
  pass: PassName | 'hooks' | 'pageCache' | undefined;
  /** The line of a settings file that avoids it. */
  setting: string;
  seen: { width: Width; moment: string }[];
};

/** They change whenever anything near them does. */
const geometry = /^(width|height|top|right|bottom|left|grid-template-(rows|columns))$/;
/** They restate other properties. */
const derived = /(^|-)(inline|block)(-|$)|-origin$|.-color$/;

/** Merges what was seen in several scenes, drops mere consequences, and puts likely causes first. */
export function condense(findings: Finding[]): Finding[] {
  const merged = new Map<string, Finding>();
  for (const finding of findings) {
    const key = JSON.stringify({ ...finding, label: undefined, seen: undefined });
    const seen = [...(merged.get(key)?.seen ?? []), ...finding.seen];
    merged.set(key, { ...finding, seen });
  }

  const all = [...merged.values()].sort((a, b) => rankOf(a) - rankOf(b));
  const known = new Set(all.flatMap((one) => ('path' in one ? one.path + changeOf(one) : [])));
  const told = new Set<string>();
  return all.filter((finding) => {
    if (!('path' in finding)) return true;
    const parent = finding.path.replace(/::\w+$| >+ (?!.*::)[^ ]+$/, '');
    if (parent !== finding.path && known.has(parent + changeOf(finding))) return false;
    if (finding.kind !== 'style') return true;
    const values = `${finding.path} ${finding.expected} ${finding.actual}`;
    const isEcho =
      derived.test(finding.property) &&
      (told.has(values) || (/-origin$/.test(finding.property) && told.has(finding.path)));
    told.add(values).add(finding.path);
    return !isEcho;
  });
}

function changeOf(finding: Finding): string {
  const { kind } = finding;
  return kind === 'style'
    ? ` ${finding.property} ${finding.expected} ${finding.actual}`
    : ` ${kind}`;
}

function rankOf(finding: Finding): number {
  if (finding.kind !== 'style') return finding.kind === 'console' ? -1 : 0;
  const { property } = finding;
  if (geometry.test(property)) return 3;
  if (/-size$|-origin$/.test(property) && derived.test(property)) return 4;
  return derived.test(property) && property !== 'background-color' ? 2 : 1;
}
