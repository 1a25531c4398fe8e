/** The findings of one cause as the few changes that a reader would name. */
import { count } from '../../display/wording.js';
import type { Finding } from '../compare/findings.js';
import { whereSeen } from './summary.js';

export interface Change {
  /** An element with the count of its like, or another subject. */
  subject: string;
  path?: string;
  what: string;
  /** Undefined where `what` says it all. */
  values?: [before: string, after: string];
  where: string;
}

const subjects = {
  console: 'A new error',
  request: 'A request',
  script: 'A script',
  global: 'A global',
  visitor: 'The stored page',
};

function groups<Item>(items: Item[], keyOf: (item: Item) => string): [Item, ...Item[]][] {
  const found = new Map<string, [Item, ...Item[]]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!found.get(key)?.push(item)) found.set(key, [item]);
  }
  return [...found.values()];
}

/** The sides and corners of a shorthand. */
const familyOf = (property: string): string =>
  property.replace(/-(top|right|bottom|left)(?=-|$)/g, '');

function changeOf(finding: Finding, what?: string): Omit<Change, 'where'> {
  if ('message' in finding) return { subject: subjects[finding.kind], what: finding.message };
  const place = { subject: finding.label, path: finding.path };
  if (finding.kind !== 'style') return { ...place, what: `is ${finding.kind}` };
  const { property, expected, actual } = finding;
  return { ...place, what: what ?? property, values: [expected || 'unset', actual || 'unset'] };
}

/** The longhands of one element are joined first, and then the elements that changed alike. */
export function changesOf(findings: Finding[]): Change[] {
  const ofElements = groups(findings, (finding) => {
    const { path, what, values } = changeOf(finding);
    return JSON.stringify([path, values ? familyOf(what) : what, values]);
  }).map((group) => {
    const names = [...new Set(group.map((finding) => changeOf(finding).what))];
    const what = names.length === 4 ? familyOf(names[0]!) : names.join(', ');
    return { ...changeOf(group[0], what), seen: group.flatMap(({ seen }) => seen) };
  });
  return groups(ofElements, ({ what, values }) => JSON.stringify([what, values])).map((group) => {
    const [{ subject, path, what, values }, ...others] = group;
    const more = others.length > 0 ? ` and ${count(others.length)} more` : '';
    const where = whereSeen(group.flatMap(({ seen }) => seen));
    return { subject: subject + more, path, what, values, where };
  });
}
