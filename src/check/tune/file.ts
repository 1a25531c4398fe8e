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
  type YAMLSeq,
} from 'yaml';
import type { Settings } from '../../config/schema.js';
import { joinPatches, type Patch, valuesOf } from '../compare/patch.js';
import { markedHost, markFor } from './placement.js';
import { commentOf, lackOfOrigin, remarksOn, withoutRemarksOn } from './remarks.js';
import type { Tuning } from './tuning.js';

export interface Given {
  /** Of the file, if there is one. */
  text: string;
  /** Those of the site that was tuned, as the trials began. */
  settings: Settings;
  /** The host that was measured. */
  host: string;
  /** Its index in `sites`, or -1. */
  site: number;
  /** The value of --origin. */
  origin: string | undefined;
  /** What its entry has to say, to be without another site's findings. */
  unset: Patch;
}

type Written = { origin?: string; sites?: { origin?: string }[] } | null;

/** The file is its owner's, and has loaded, so any number of aliases is fine. */
const writtenIn = (document: Document): Written => document.toJS({ maxAliasCount: -1 }) as Written;

const isAnother = (written: string | undefined, origin: string): boolean =>
  !!written && URL.parse(written)?.origin !== URL.parse(origin)?.origin;

/** Whether the file is known to be for other sites, and not yet for this one. */
function isNewSite({ text, site, host }: Given, top: Written): boolean {
  return site < 0 && (markedHost(text) ?? (top?.sites?.length ? '' : host)) !== host;
}

/** A site's origin in the file is an address inside the deployment, so --origin never replaces it. */
export function originLeftOut(given: Given): string[] {
  const { text, site, origin } = given;
  const top = writtenIn(parseDocument(text));
  const written = top?.sites?.[site]?.origin ?? top?.origin;
  return origin && !isNewSite(given, top) && isAnother(written, origin)
    ? [`--origin ${origin}, which was measured: the file names another origin for this site.`]
    : [];
}

export function tunedFile(given: Given, tuning: Tuning): string {
  const { text, settings, host, site, origin, unset } = given;
  const { kept } = tuning;
  const document: Document = parseDocument(withoutRemarksOn(host, text));
  const top = writtenIn(document);
  if (!isMap(document.contents)) document.contents = document.createNode({});
  const root = document.contents as YAMLMap;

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
      if (!isMap(within.get(key))) fill(within, key, document.createNode({}));
      return set(within.get(key) as YAMLMap, rest, value, notes);
    }
    const old = within.items.find((pair) => String(pair.key) === key);
    if (isNode(old?.value)) visit(old.value, { Node: (_key, node) => unshare(node) });
    const pair = old ?? document.createPair(key, null);
    const comment = isNode(pair.value) ? pair.value.comment : undefined;
    const node = Object.assign(document.createNode(value), { comment });
    if (isSeq(node) && isSeq(pair.value)) keepItems(pair.value, node);
    pair.value = node;
    const note = commentOf(notes);
    // The parser gives the comment on a section's first key to the section.
    if (
      isScalar(pair.key) &&
      !joined(
        within.items[0] === pair ? within.commentBefore : null,
        pair.key.commentBefore,
      )?.includes(note)
    )
      pair.key.commentBefore = joined(pair.key.commentBefore, note);
    if (!old) within.add(pair);
  }

  /** The top level gives every other site its defaults, so it takes findings only while it is this site's alone. */
  function placeOfFindings(): YAMLMap {
    if (text === '') document.commentBefore = markFor(host);
    if (text === '' || (markedHost(text) === host && !top?.sites?.length)) return root;
    const entry = site < 0 ? document.createNode({}) : (document.getIn(['sites', site]) as YAMLMap);
    if (site < 0) {
      entry.set('hosts', document.createNode([host], { flow: true }));
      if (!isSeq(root.get('sites'))) fill(root, 'sites', document.createNode([]));
      document.addIn(['sites'], entry);
    }
    // A comment needs a line of its own.
    root.flow = entry.flow = (root.get('sites') as YAMLSeq).flow = false;
    return entry;
  }

  const measured = ['The server that was measured.'];
  const lacksOrigin = !top?.origin && !top?.sites?.[site]?.origin;
  const isTopAnothers = (markedHost(text) ?? host) !== host;
  if (origin && !top?.origin && !isTopAnothers) set(root, ['origin'], origin, measured);
  const map = placeOfFindings();
  const isOwnOrigin = (measuredAt: string): boolean =>
    lacksOrigin ? isTopAnothers : isNewSite(given, top) && isAnother(top?.origin, measuredAt);
  if (origin && isOwnOrigin(origin)) set(map, ['origin'], origin, measured);
  for (const [name, value] of Object.entries(unset))
    set(map, name.split('.'), value, [`Not the top level's, which is for ${markedHost(text)}.`]);
  for (const [name, value] of valuesOf(settings, joinPatches(kept.map(({ patch }) => patch)))) {
    const notes = kept.filter(({ patch }) => name in patch).map(({ note }) => note);
    set(map, name.split('.'), value, notes);
  }

  // A remedy stands at the depth of the site's own settings, so that it holds for no other once in use.
  const remarks = remarksOn(
    host,
    settings,
    tuning,
    (name) => map.has(name) || map.hasIn(name.split('.')),
  );
  if (!root.get('origin')) document.comment = joined(document.comment, ` ${lackOfOrigin}`);
  const last = map === root ? document : map;
  last.comment = joined(last.comment, remarks);
  return document.toString({ lineWidth: 0, flowCollectionPadding: false });
}

/** Gives a key its value. The comments under a key that had none are kept. */
function fill(within: YAMLMap, key: string, node: Node): void {
  const old = within.get(key, true);
  node.commentBefore = joined(old?.commentBefore, old?.comment);
  within.set(key, node);
}

/** The items that stay in a list keep their comments. */
function keepItems(old: YAMLSeq, next: YAMLSeq): void {
  const valueOf = (item: unknown): unknown => (isScalar(item) ? item.value : item);
  next.commentBefore = old.commentBefore ?? null;
  next.items = next.items.map(
    (item) => old.items.find((one) => valueOf(one) === valueOf(item)) ?? item,
  );
}

function joined(...comments: (string | null | undefined)[]): string | null {
  return comments.filter(Boolean).join('\n') || null;
}
