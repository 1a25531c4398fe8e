/** Gathers what selectors and scripts could refer to. A page repeats itself, so each spelling is read once. */

import { asciiLowerCase, decodeName, decodeValue } from './page-text.js';
import { tagNamed, type Tag } from './tags.js';

export interface AttributeName {
  readonly name: string;
  /** What its values add to the inventory. */
  readonly role: 'class' | 'id' | 'style' | 'handler' | 'url' | undefined;
}

const ROLES = new Map<string, AttributeName['role']>([
  ['class', 'class'],
  ['id', 'id'],
  ['style', 'style'],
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
const SPACES = /[\t\n\f\r ]+/;
const MAY_BE_SCRIPT_URL = /^[\0- &j]/i;
const SCRIPT_URL = /^[\0- ]*javascript:/i;

export class Inventory {
  readonly names = new Set(['html', 'head', 'body']);
  readonly attributeNames = new Set<string>();
  readonly handlers: string[] = [];
  readonly variableStyles: string[] = [];
  private readonly tags = new Map<string, Tag>();
  private readonly attributes = new Map<string, AttributeName>();
  private readonly classLists = new Set<string>();

  constructor(readonly encoding: string | undefined) {}

  /** End tags count as well, for `</p>` and `</br>` make elements. */
  tag(raw: string): Tag {
    let tag = this.tags.get(raw);
    if (!tag) {
      tag = tagNamed(decodeName(raw, this.encoding));
      this.tags.set(raw, tag);
      this.names.add(tag.name);
      for (const name of IMPLIED.get(tag.name) ?? []) this.names.add(name);
    }
    return tag;
  }

  attributeName(raw: string): AttributeName {
    let known = this.attributes.get(raw);
    if (!known) {
      const name = decodeName(raw, this.encoding);
      known = { name, role: name.startsWith('on') ? 'handler' : ROLES.get(name) };
      this.attributes.set(raw, known);
      this.attributeNames.add(name);
      if (name.startsWith(CLASS_DIRECTIVE)) this.addDirective(name.slice(CLASS_DIRECTIVE.length));
    }
    return known;
  }

  attributeValue(role: AttributeName['role'], raw: string): void {
    if (role === 'class' || role === 'id') {
      if (role === 'class') {
        if (this.classLists.has(raw)) return;
        this.classLists.add(raw);
      }
      this.addNames(role, decodeValue(raw, this.encoding));
      // A browser that has to guess may also settle on UTF-8.
      if (this.encoding === undefined) this.addNames(role, decodeValue(raw, 'utf-8'));
    } else if (role === 'style') {
      const value = decodeValue(raw, this.encoding);
      if (value.includes('--')) this.variableStyles.push(value);
    } else if (role === 'handler') {
      this.handlers.push(decodeValue(raw, this.encoding));
    } else if (MAY_BE_SCRIPT_URL.test(raw)) {
      const value = decodeValue(raw, this.encoding);
      if (SCRIPT_URL.test(value.replace(/[\t\n\r]/g, ''))) this.handlers.push(value);
    }
  }

  private addNames(role: 'class' | 'id', value: string): void {
    const lower = asciiLowerCase(value);
    if (role === 'id') this.names.add(`#${lower}`);
    else for (const name of lower.split(SPACES)) if (name) this.names.add(`.${name}`);
  }

  /** Newer versions of the Interactivity API read what follows `---` as the directive's own id. */
  private addDirective(suffix: string): void {
    this.names.add(`.${suffix}`);
    const idStart = suffix.indexOf('---');
    if (idStart > 0) this.names.add(`.${suffix.slice(0, idStart)}`);
  }
}
