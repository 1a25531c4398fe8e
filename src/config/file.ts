import { dirname } from 'node:path';
import {
  isAlias,
  isMap,
  isNode,
  isScalar,
  isSeq,
  LineCounter,
  parseDocument,
  visit,
  type Alias,
  type Document,
  type Node,
  type YAMLMap,
} from 'yaml';
import { badSetting, fileFault, HoistwayError } from '../errors.js';
import { readFault, readTextFile } from '../settings/text-file.js';
import { fields, unknownSetting, type Assignment } from './fields.js';
import type { GivenSite } from './sites.js';
import { meantPath } from './slips/paths.js';
import { withPlainSpaces } from './spaces.js';
import { syntaxMend } from './syntax.js';

/** The settings in a YAML or JSON file. YAML includes JSON, so one parser gives lines for both. */
export function readSettingsFile(path: string): { assignments: Assignment[]; sites: GivenSite[] } {
  const text = readText(path);
  const lineCounter = new LineCounter();
  const document = parseDocument(text, { lineCounter, prettyErrors: false, logLevel: 'error' });
  const place = (offset = 0): string => `${path}, line ${lineCounter.linePos(offset).line}`;
  const refusal = (offset: number | undefined, message: string): HoistwayError =>
    badSetting(`${place(offset)}: ${message}`);

  const [error] = document.errors;
  if (error) {
    const line = text.split('\n')[lineCounter.linePos(error.pos[0]).line - 1] ?? '';
    throw fileFault(place(error.pos[0]), syntaxMend(error, line));
  }

  const anchored = anchoredNodes(document);
  const top = new Map<string, Assignment>();
  const sites: GivenSite[] = [];

  function readSites(list: unknown, offset: number | undefined): void {
    if (isEmpty(list)) return;
    if (!isSeq(list) || !list.items.every(isMap))
      throw refusal(offset, 'sites is a list. Start each entry with "- hosts:".');
    for (const entry of list.items) {
      const own = new Map<string, Assignment>();
      const start = entry.range?.[0];
      const hosts = valueOf(entry.get('hosts', true), start);
      entry.delete('hosts');
      readSection(entry, '', own);
      sites.push({ hosts, assignments: [...own.values()], source: place(start) });
    }
  }

  function readSection(map: YAMLMap, prefix: string, assignments: typeof top): void {
    let after: string | undefined;
    for (const { key, value: given } of map.items) {
      const node = (isAlias(given) && anchored.get(given)) || given;
      const name = prefix + String(key);
      const offset = isNode(key) ? key.range?.[0] : undefined;
      if (name === 'sites') {
        if (assignments !== top) throw refusal(offset, 'sites belongs at the top level.');
        readSites(node, offset);
        continue;
      }
      const field = fields.get(name);
      const where = { isInSite: assignments !== top, after };
      const unknown = !field && unknownSetting(name, isMap(node) || isEmpty(node), where);
      if (unknown) throw refusal(offset, unknown);
      after = isEmpty(node) ? name : undefined;
      // A key whose lines are all commented out has no value, and sets nothing.
      if (isEmpty(node)) continue;
      if (!field) readSection(node as YAMLMap, `${name}.`, assignments);
      else if (assignments.has(name)) {
        throw refusal(offset, `${name} is given twice. Keep one.`);
      } else {
        const value = valueOf(node, offset);
        assignments.set(name, { field, value, source: place(offset), directory: dirname(path) });
      }
    }
  }

  function valueOf(node: unknown, offset: number | undefined): unknown {
    let value: unknown;
    try {
      const plain = (one: unknown): unknown => {
        const own = (isAlias(one) && anchored.get(one)) || one;
        return isNode(own) ? own.toJS(document) : own;
      };
      value = isSeq(node) ? node.items.map(plain) : plain(node);
    } catch {
      // YAML takes `*.css` for a reference to an anchor, and finds none.
      throw fileFault(place(offset), 'Put a pattern that starts with * in quotes.');
    }
    // Bytes of a legacy code page do no harm in a comment, but a value would be misread.
    if ([value].flat().some((item) => typeof item === 'string' && item.includes('\uFFFD'))) {
      throw fileFault(place(offset), 'This value is not UTF-8. Save the file as UTF-8.');
    }
    return value;
  }

  const root = document.contents;
  if (isMap(root)) readSection(root, '', top);
  else if (!isEmpty(root)) {
    throw fileFault(place(root?.range[0]), 'Write settings as "name: value", one a line.');
  }
  return { assignments: [...top.values()], sites };
}

/** The node that each alias stands for. The parser's own `resolve` walks the whole file for each. */
function anchoredNodes(document: Document): Map<Alias, Node | undefined> {
  const byAnchor = new Map<string, Node>();
  const byAlias = new Map<Alias, Node | undefined>();
  visit(document, {
    Node(_key, node) {
      if (isAlias(node)) byAlias.set(node, byAnchor.get(node.source));
      else if (node.anchor) byAnchor.set(node.anchor, node);
    },
  });
  return byAlias;
}

export function readText(path: string): string {
  try {
    return withPlainSpaces(readTextFile(meantPath(path)));
  } catch (cause) {
    const message = `Cannot read the settings file ${path}: ${readFault(cause)}.`;
    throw new HoistwayError('HOISTWAY_BAD_FILE', message, { cause });
  }
}

function isEmpty(node: unknown): boolean {
  return node === null || (isScalar(node) && node.value === null);
}
