/** Gathers what selectors and scripts could refer to. A page repeats itself, so each spelling is read once. */
import { unescape } from 'node:querystring';
import { classesIn, plainClassesIn } from './class-lists.js';
import { NameTable } from './name-table.js';
import { asciiLowerCase, decodeName, decodeValue } from '../page-text.js';
import type { Handler } from '../page.js';
import { tagNamed, type Tag } from './tags.js';

export interface AttributeName {
  readonly name: string;
  /** What its values add to the inventory. */
  readonly role: 'class' | 'id' | 'style' | 'handler' | 'url' | 'type' | undefined;
}

const ROLES = new Map<string, AttributeName['role']>([
  ['class', 'class'],
  ['id', 'id'],
  ['style', 'style'],
  ['type', 'type'],
  ['href', 'url'],
  ['xlink:href', 'url'],
  ['action', 'url'],
  ['formaction', 'url'],
]);

/** The elements that the parser may make up on meeting a tag. */
const IMPLIED = new Map([
  ['td', ['tr', 'tbody']],
  ['th', ['tr', 'tbody']],
  ['tr', ['tbody']],
  ['col', ['colgroup']],
  ['image', ['img']],
]);

const CLASS_DIRECTIVE = 'data-wp-class--';
/** Variations are paired with each class of their element. */
const MAX_CLASSES = 48;
const SPACES = /[\t\n\f\r]/g;
/** Needs neither decoding nor a change of case. */
const PLAIN = /^[a-z0-9_ -]*$/;
const MAY_BE_SCRIPT_URL = /^[\0- &j]/i;
const SCRIPT_URL = /^[\0- ]*javascript:/i;

export class Inventory {
  readonly names = new Set(['html', 'head', 'body']);
  readonly variations = new Set<string>();
  readonly types = new Set<string>();
  readonly attributeNames = new Set<string>();
  readonly handlers: Handler[] = [];
  readonly variableStyles: string[] = [];
  /** End tags count as well, for `</p>` and `</br>` make elements. */
  readonly tags = new NameTable((raw) => this.addTag(raw));
  readonly attributes = new NameTable((raw) => this.addAttribute(raw));
  private readonly classLists = new Set<readonly string[] | string>();

  constructor(readonly encoding: string | undefined) {}

  attributeValue({ name, role }: AttributeName, raw: string, tag: Tag): void {
    if (role === 'class' || role === 'id') {
      if (role === 'class') {
        if (raw.includes('is-style-')) this.addVariations(tag, raw);
        const names = plainClassesIn(raw);
        const known = this.classLists.size;
        if (this.classLists.add(names || raw).size === known) return;
        if (names) return names.forEach((name) => this.names.add(name));
      }
      if (PLAIN.test(raw)) return this.addNames(role, raw);
      this.addNames(role, this.normalize(role, raw, this.encoding));
      // A browser that has to guess may also settle on UTF-8.
      if (this.encoding === undefined) this.addNames(role, this.normalize(role, raw, 'utf-8'));
    } else if (role === 'type') {
      this.types.add(`[type=${asciiLowerCase(decodeValue(raw, this.encoding))}`);
    } else if (role === 'style') {
      const value = decodeValue(raw, this.encoding);
      if (value.includes('--')) this.variableStyles.push(value);
    } else if (role === 'handler') {
      this.handlers.push({ name, code: decodeValue(raw, this.encoding), at: -1 });
    } else if (MAY_BE_SCRIPT_URL.test(raw)) {
      const url = decodeValue(raw, this.encoding).replace(/[\t\n\r]/g, '');
      if (!SCRIPT_URL.test(url)) return;
      this.handlers.push({ name, code: unescape(url.replace(SCRIPT_URL, '')), at: -1 });
    }
  }

  private addTag(raw: string): Tag {
    const tag = tagNamed(decodeName(raw, this.encoding));
    this.names.add(tag.name);
    for (const name of IMPLIED.get(tag.name) ?? []) this.names.add(name);
    return tag;
  }

  private addAttribute(raw: string): AttributeName {
    const name = decodeName(raw, this.encoding);
    this.attributeNames.add(name);
    if (name.startsWith(CLASS_DIRECTIVE)) this.addDirective(name.slice(CLASS_DIRECTIVE.length));
    return { name, role: name.startsWith('on') ? 'handler' : ROLES.get(name) };
  }

  private normalize(role: 'class' | 'id', raw: string, encoding: string | undefined): string {
    const value = asciiLowerCase(decodeValue(raw, encoding));
    return role === 'class' ? value.replace(SPACES, ' ') : value;
  }

  private addNames(role: 'class' | 'id', value: string): void {
    if (role === 'id') return void this.names.add('#' + value);
    for (const name of classesIn(value)) this.names.add(name);
  }

  private addVariations(tag: Tag, raw: string): void {
    const classes = classesIn(this.normalize('class', raw, this.encoding)).slice(0, MAX_CLASSES);
    for (const variation of classes.filter((name) => name.startsWith('.is-style-'))) {
      for (const name of [tag.name, ...classes]) this.variations.add(name + variation);
    }
  }

  /** Newer versions of the Interactivity API read what follows `---` as the directive's own id. */
  private addDirective(suffix: string): void {
    this.names.add(`.${suffix}`);
    const idStart = suffix.indexOf('---');
    if (idStart > 0) this.names.add(`.${suffix.slice(0, idStart)}`);
  }
}
