/** The settings file that `tune` writes: the one that it was given, with its findings put in. */
import { type Document, isMap, isScalar, parseDocument, type YAMLMap } from 'yaml';
import type { Settings } from '../../config/schema.js';
import { harmless } from '../../display/wording.js';
import { joinPatches, valuesOf } from '../compare/patch.js';
import type { Tuning } from './tune.js';

export interface Given {
  /** Of the file, if there is one. */
  text: string;
  /** Those of the site that was tuned. */
  settings: Settings;
  /** Its index in `sites`, or -1. */
  site: number;
  /** The value of --origin. */
  origin: string | undefined;
}

const commentOf = (lines: string[]): string =>
  lines
    .flatMap(
      (line) =>
        harmless(line)
          .replace(/[\u2028\u2029]/g, ' ')
          .match(/\S.{0,94}(?=\s|$)|\S+/g) ?? [],
    )
    .map((line) => ` ${line}`)
    .join('\n');

export function tunedFile(
  { text, settings, site, origin }: Given,
  { kept, refused }: Tuning,
): string {
  const document: Document = parseDocument(text);
  if (!isMap(document.contents)) document.contents = document.createNode({});
  const root = document.contents as YAMLMap;
  const map = site < 0 ? root : (document.getIn(['sites', site]) as YAMLMap);

  function set(within: YAMLMap, path: string[], value: unknown, notes: string[]): void {
    // A comment needs a line of its own.
    within.flow = false;
    const [key, rest] = within.has(path.join('.'))
      ? [path.join('.'), []]
      : [path[0]!, path.slice(1)];
    if (rest.length > 0) {
      if (!isMap(within.get(key))) within.set(key, document.createNode({}));
      return set(within.get(key) as YAMLMap, rest, value, notes);
    }
    const old = within.items.find((pair) => String(pair.key) === key);
    const pair = old ?? document.createPair(key, null);
    pair.value = document.createNode(value);
    if (isScalar(pair.key))
      pair.key.commentBefore = [pair.key.commentBefore, commentOf(notes)]
        .filter(Boolean)
        .join('\n');
    if (!old) within.add(pair);
  }

  if (origin && !root.has('origin'))
    set(root, ['origin'], origin, ['The server that was measured.']);
  for (const [path, value] of valuesOf(settings, joinPatches(kept.map(({ patch }) => patch)))) {
    const notes = kept.filter(({ patch }) => path.join('.') in patch).map(({ note }) => note);
    set(map, path, value, notes);
  }

  const remarks = [
    ...(root.has('origin')
      ? []
      : ['Start Hoistway with --origin, or add the address of your web server here as origin.']),
    ...refused.map((note) => `Left out. ${note}`),
  ];
  const own = document.comment?.split(/^ (?:Left out\.|Start Hoistway)/m, 1)[0]?.trimEnd();
  document.comment = [own, commentOf(remarks)].filter(Boolean).join('\n') || null;
  return document.toString({ lineWidth: 0 });
}
