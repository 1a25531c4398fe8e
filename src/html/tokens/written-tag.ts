/** A start tag apart from any page: all of it follows from its text and its encoding. */
import { decodeValue } from '../page-text.js';
import { type Attribute, attribute } from '../page.js';
import { type Mentions, mentionsOf, namesIn } from './mentions.js';
import type { Tag } from './tags.js';

export class WrittenTag {
  /** As they are written. */
  readonly classes: string;
  readonly id: string;
  /** Its tag, classes and id, as in `Page.names`. */
  names: readonly string[];
  /** What else it adds to the inventory. Most tags add nothing. */
  readonly mentions: Mentions | undefined;
  private decoded: Attribute[] | undefined;

  /** `raw` has the repeated attributes too, and its values are as they are written. */
  constructor(
    readonly tag: Tag,
    readonly length: number,
    readonly selfClosing: boolean,
    readonly raw: readonly Attribute[],
    readonly encoding: string | undefined,
  ) {
    this.classes = attribute({ attributes: raw }, 'class') ?? '';
    this.id = attribute({ attributes: raw }, 'id') ?? '';
    this.names = namesIn(tag.name, this, encoding);
    this.mentions = mentionsOf(tag, raw, encoding);
  }

  /** Their spans count from the tag's `<`. */
  get attributes(): readonly Attribute[] {
    if (this.decoded) return this.decoded;
    const byName = new Map<string, Attribute>();
    for (const { name, value, start, end } of this.raw) {
      if (!byName.has(name))
        byName.set(name, { name, value: decodeValue(value, this.encoding), start, end });
    }
    return (this.decoded = [...byName.values()]);
  }

  /** With their spans in a page that has the tag at this offset. */
  attributesAt(offset: number): Attribute[] {
    return this.attributes.map(({ name, value, start, end }) => {
      return { name, value, start: offset + start, end: offset + end };
    });
  }
}
