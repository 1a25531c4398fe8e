/** Gathers what selectors and scripts could refer to in a page. */
import type { Handler } from '../page.js';
import type { Tag } from './tags.js';
import type { WrittenTag } from './written-tag.js';

/** The elements that the parser may make up on meeting a tag. */
const IMPLIED = new Map([
  ['td', ['tr', 'tbody']],
  ['th', ['tr', 'tbody']],
  ['tr', ['tbody']],
  ['col', ['colgroup']],
  ['image', ['img']],
]);

export class Inventory {
  readonly names = new Set(['html', 'head', 'body']);
  readonly variations = new Set<string>();
  readonly types = new Set<string>();
  readonly attributeNames = new Set<string>();
  readonly handlers: Handler[] = [];
  readonly variableStyles: string[] = [];

  constructor(readonly encoding: string | undefined) {}

  addStartTag({ tag, names, raw, mentions }: WrittenTag): void {
    this.addTag(tag);
    for (const name of names) this.names.add(name);
    for (const { name } of raw) this.attributeNames.add(name);
    if (!mentions) return;
    for (const name of mentions.names) this.names.add(name);
    for (const variation of mentions.variations) this.variations.add(variation);
    for (const type of mentions.types) this.types.add(type);
    for (const { name, code } of mentions.handlers) this.handlers.push({ name, code, at: -1 });
    for (const style of mentions.variableStyles) this.variableStyles.push(style);
  }

  /** End tags count as well, for `</p>` and `</br>` make elements. */
  addTag({ name }: Tag): void {
    if (this.names.has(name)) return;
    this.names.add(name);
    for (const implied of IMPLIED.get(name) ?? []) this.names.add(implied);
  }
}
