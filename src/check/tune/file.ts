/** The settings file that `tune` writes: the one that it was given, with its findings put in. */
import {
  type Document,
  isAlias,
  isMap,
  isNode,
  isScalar,
  isSeq,
  type Node,
  parseDocument,
  visit,
  type YAMLMap,
} from 'yaml';
import type { Settings } from '../../config/schema.js';
import { harmless } from '../../display/wording.js';
import { joinPatches, patchAsLine, valuesOf } from '../compare/patch.js';
import type { Change, Tuning } from './tuning.js';

export interface Given {
  /** Of the file, if there is one. */
  text: string;
  /** Those of the site that was tuned. */
  settings: Settings;
  /** The host that was measured. */
  host: string;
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

type Written = { origin?: string; sites?: { origin?: string }[] } | null;

const isAnother = (written: string | undefined, origin: string): boolean =>
  !!written && URL.parse(written)?.origin !== URL.parse(origin)?.origin;

/** A site's origin in the file is an address inside the deployment, so --origin never replaces it. */
export function originLeftOut({ text, site, origin }: Given): string[] {
  const top = parseDocument(text).toJS() as Written;
  const isNewEntry = site < 0 && Boolean(top?.sites?.length);
  return origin && !isNewEntry && isAnother(top?.sites?.[site]?.origin ?? top?.origin, origin)
    ? [`--origin ${origin}, which was measured: the file names another origin for this site.`]
    : [];
}

/** A line for each of its settings, with lists whole, so that they can be pasted as they are. */
export function linesToPaste(settings: Settings, { patch }: Change): string[] {
  return Object.entries(patch).map(([name, value]) => patchAsLine(settings, { [name]: value }));
}

export function tunedFile(
  { text, settings, host, site, origin }: Given,
  { kept, refused, remedy }: Tuning,
): string {
  const document: Document = parseDocument(text);
  if (!isMap(document.contents)) document.contents = document.createNode({});
  const root = document.contents as YAMLMap;
  const sites = root.get('sites');
  let map = site < 0 ? root : (document.getIn(['sites', site]) as YAMLMap);

  const copyOf = (node: Node): Node =>
    document.createNode(node.toJS(document), { aliasDuplicateObjects: false });
  /** Whatever refers to a node that is about to change keeps the old value. */
  function unshare(node: Node): void {
    if (!node.anchor) return;
    visit(document, {
      Alias: (_key, alias) => (alias.resolve(document) === node ? copyOf(alias) : undefined),
    });
  }

  function set(within: YAMLMap, path: string[], value: unknown, notes: string[]): void {
    unshare(within);
    // A comment needs a line of its own.
    within.flow = false;
    const [key, rest] = within.has(path.join('.'))
      ? [path.join('.'), []]
      : [path[0]!, path.slice(1)];
    if (rest.length > 0) {
      const section = within.get(key);
      if (isAlias(section)) within.set(key, copyOf(section));
      if (!isMap(within.get(key))) within.set(key, document.createNode({}));
      return set(within.get(key) as YAMLMap, rest, value, notes);
    }
    const old = within.items.find((pair) => String(pair.key) === key);
    if (isNode(old?.value)) visit(old.value, { Node: (_key, node) => unshare(node) });
    const pair = old ?? document.createPair(key, null);
    pair.value = document.createNode(value);
    if (isScalar(pair.key))
      pair.key.commentBefore = [pair.key.commentBefore, commentOf(notes)]
        .filter(Boolean)
        .join('\n');
    if (!old) within.add(pair);
  }

  const measured = ['The server that was measured.'];
  if (origin && !root.has('origin')) set(root, ['origin'], origin, measured);
  // The top level gives every other site its defaults.
  if (site < 0 && isSeq(sites) && sites.items.length > 0) {
    map = document.createNode({ hosts: [host] });
    if (origin && isAnother((document.toJS() as Written)?.origin, origin))
      set(map, ['origin'], origin, measured);
    if (kept.length > 0 || map.has('origin')) {
      sites.flow = false;
      sites.add(map);
    }
  }
  for (const [name, value] of valuesOf(settings, joinPatches(kept.map(({ patch }) => patch)))) {
    const notes = kept.filter(({ patch }) => name in patch).map(({ note }) => note);
    set(map, name.split('.'), value, notes);
  }

  const remarks = [
    ...(root.has('origin')
      ? []
      : ['Start Hoistway with --origin, or add the address of your web server here as origin.']),
    ...refused.map((note) => `Left out. ${note}`),
  ];
  const where = map === root ? '' : `, in the entry of sites for ${host}`;
  const decision = remedy
    ? [
        commentOf([`Yours to decide${where}. ${remedy.note}`]),
        ...linesToPaste(settings, remedy).map((line) => ` ${line}`),
      ]
    : [];
  const earlier = /^ (?:Left out\.|Start Hoistway|Yours to decide)/m;
  const own = document.comment?.split(earlier, 1)[0]?.trimEnd();
  document.comment = [own, commentOf(remarks), ...decision].filter(Boolean).join('\n') || null;
  return document.toString({ lineWidth: 0 });
}
