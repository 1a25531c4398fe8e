import { dirname } from 'node:path';
import { isMap, isNode, isScalar, LineCounter, parseDocument, type YAMLMap } from 'yaml';
import { HoistwayError, type ErrorCode } from '../errors.js';
import { fields, type Assignment } from './fields.js';
import { suggest } from './suggest.js';
import { syntaxMend } from './syntax.js';
import { readFault, readTextFile } from './text-file.js';

const QUOTE_STARS = 'Put a pattern that starts with * in quotes.';

/** The settings in a YAML or JSON file. YAML includes JSON, so one parser gives lines for both. */
export function readSettingsFile(path: string): Assignment[] {
  const text = readText(path);
  const lineCounter = new LineCounter();
  const document = parseDocument(text, { lineCounter, prettyErrors: false, logLevel: 'error' });
  const place = (offset = 0): string => `${path}, line ${lineCounter.linePos(offset).line}`;
  const fault = (code: ErrorCode, offset: number | undefined, message: string): HoistwayError =>
    new HoistwayError(code, `${place(offset)}: ${message}`);

  const [error] = document.errors;
  if (error) {
    const line = text.split('\n')[lineCounter.linePos(error.pos[0]).line - 1] ?? '';
    throw fault('HOISTWAY_BAD_FILE', error.pos[0], syntaxMend(error, line));
  }

  const assignments = new Map<string, Assignment>();
  const names = [...fields.keys()];

  function readSection(map: YAMLMap, prefix: string): void {
    for (const { key, value: node } of map.items) {
      const name = prefix + String(key);
      const offset = isNode(key) ? key.range?.[0] : undefined;
      const field = fields.get(name);
      const members = names.filter((known) => known.startsWith(`${name}.`));
      if (!field && members.length === 0) {
        const mend = suggest(name, names.flatMap(withSections));
        throw fault(
          'HOISTWAY_BAD_SETTING',
          offset,
          `${withoutValue(name)} is not a setting. ${mend}`,
        );
      }
      // A key whose lines are all commented out has no value, and sets nothing.
      if (isEmpty(node)) continue;
      if (!field) {
        if (!isMap(node)) {
          const mend = `Put one of these under it: ${members.join(', ').replaceAll(`${name}.`, '')}.`;
          throw fault('HOISTWAY_BAD_SETTING', offset, `${name} is a section, not a value. ${mend}`);
        }
        readSection(node, `${name}.`);
      } else if (assignments.has(name)) {
        throw fault('HOISTWAY_BAD_SETTING', offset, `${name} is given twice. Keep one.`);
      } else {
        const value = valueOf(node, offset);
        assignments.set(name, { field, value, source: place(offset), directory: dirname(path) });
      }
    }
  }

  function valueOf(node: unknown, offset: number | undefined): unknown {
    let value: unknown;
    try {
      value = isNode(node) ? node.toJS(document) : node;
    } catch {
      // YAML takes `*.css` for a reference to an anchor, and finds none.
      throw fault('HOISTWAY_BAD_FILE', offset, QUOTE_STARS);
    }
    // Bytes of a legacy code page do no harm in a comment, but a value would be misread.
    if ([value].flat().some((item) => typeof item === 'string' && item.includes('\uFFFD'))) {
      throw fault('HOISTWAY_BAD_FILE', offset, 'This value is not UTF-8. Save the file as UTF-8.');
    }
    return value;
  }

  const root = document.contents;
  if (isMap(root)) readSection(root, '');
  else if (!isEmpty(root)) {
    throw fault(
      'HOISTWAY_BAD_FILE',
      root?.range[0],
      'Write settings as "name: value", one a line.',
    );
  }
  return [...assignments.values()];
}

function readText(path: string): string {
  try {
    return readTextFile(path);
  } catch (cause) {
    const message = `Cannot read the settings file ${path}: ${readFault(cause)}.`;
    throw new HoistwayError('HOISTWAY_BAD_FILE', message, { cause });
  }
}

/** In `{token:secret}` or `token=secret`, YAML takes the value for a part of the key. */
function withoutValue(name: string): string {
  return name.replace(/([:=]|(?<=token)\s).+/is, '$1…');
}

function isEmpty(node: unknown): boolean {
  return node === null || (isScalar(node) && node.value === null);
}

function withSections(name: string): string[] {
  return name.split('.').map((_, index, keys) => keys.slice(0, index + 1).join('.'));
}
