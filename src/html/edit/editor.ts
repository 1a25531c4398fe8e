/** The tag processor that hooks change a page with. Every byte that is not edited is kept. */
import { memoized } from '../../memoized.js';
import { escapeHtml } from '../escape.js';
import type { Page, Span } from '../page.js';
import { type Edit, type Piece, splice } from '../splice.js';
import { type ListedTag } from './tag-list.js';
import { type Content, markupFor } from './template.js';

/** A string is inserted as text. Markup comes from the `html` template. */
export interface Tag {
  /** In lower case. */
  readonly name: string;
  getAttribute(name: string): string | undefined;
  setAttribute(name: string, value: string): void;
  removeAttribute(name: string): void;
  hasClass(name: string): boolean;
  /** Whether an element of that name is around it. */
  isInside(name: string): boolean;
  before(content: Content): void;
  prepend(content: Content): void;
  append(content: Content): void;
  after(content: Content): void;
  /** Removes the element with all that it holds. */
  remove(): void;
}

export interface PageEditor {
  /** The tags of that name in source order, or all of them. What was inserted is not among them. */
  find(name?: string): Tag[];
  appendToHead(content: Content): void;
  appendToBody(content: Content): void;
}

/** The order of insertions that fall on one offset. */
const places = ['prepend', 'after', 'before', 'append'] as const;
type Place = (typeof places)[number];

const attributeName = /^[a-z_:@][\w.:@-]*$/i;

export class Editor {
  private readonly tagOf = memoized((listed: ListedTag) => this.tagFor(listed));
  private readonly changed = new Map<ListedTag, Map<string, string | undefined>>();
  private readonly insertions: { at: number; place: Place; markup: string }[] = [];
  private readonly removals: Span[] = [];

  constructor(
    private readonly page: Page,
    private readonly listed: ListedTag[],
  ) {}

  /** What a hook is given. */
  readonly view: PageEditor = {
    find: (name) => {
      const wanted = name?.toLowerCase();
      if (wanted !== undefined && !/^[a-z][^\s.#[>,:]*$/.test(wanted)) {
        throw new Error(`find() takes the name of a tag, and "${name}" is none.`);
      }
      return this.listed
        .filter((listed) => wanted === undefined || listed.name === wanted)
        .map(this.tagOf);
    },
    appendToHead: (content) => this.insert(this.page.headEnd, 'append', content),
    appendToBody: (content) => this.insert(this.page.bodyEnd, 'append', content),
  };

  /** The edited page, or undefined where nothing has changed. */
  result(): Buffer | undefined {
    const edits: Edit[] = [
      ...this.insertions
        .toSorted((a, b) => places.indexOf(a.place) - places.indexOf(b.place))
        .map(({ at, markup }) => ({ start: at, end: at, pieces: [this.encode(markup)] })),
      ...this.removals.map((span) => ({ ...span, pieces: [] })),
      ...[...this.changed].map(([tag, values]) => this.rewriteTag(tag, values)),
    ];
    // An edit inside a removed element goes with it.
    let reached = 0;
    const isEmpty = ({ start, end }: Span): number => Number(start === end);
    const outermost = edits
      .sort((a, b) => a.start - b.start || isEmpty(b) - isEmpty(a) || b.end - a.end)
      .filter(({ start, end }) => start >= reached && (reached = end) >= 0);
    const { bytes } = splice(this.page.bytes, outermost);
    return bytes.equals(this.page.bytes) ? undefined : bytes;
  }

  private tagFor(listed: ListedTag): Tag {
    const getAttribute = (given: string): string | undefined => {
      const [name, values] = [given.toLowerCase(), this.changed.get(listed)];
      if (values?.has(name)) return values.get(name);
      return listed.attributes.find((attribute) => attribute.name === name)?.value;
    };
    const change = (name: string, value: string | undefined): void => {
      if (getAttribute(name) === value) return;
      const values = this.changed.get(listed) ?? new Map<string, string | undefined>();
      this.changed.set(listed, values.set(name.toLowerCase(), value));
    };
    return {
      name: listed.name,
      getAttribute,
      setAttribute(name, value) {
        if (!attributeName.test(name)) throw new Error(`"${name}" is not an attribute's name.`);
        change(name, String(value));
      },
      removeAttribute: (name) => change(name, undefined),
      hasClass: (name) =>
        getAttribute('class')
          ?.split(/[\t\n\f\r ]/)
          .includes(name) ?? false,
      isInside(name) {
        let around = listed.parent;
        while (around && around.name !== name.toLowerCase()) around = around.parent;
        return around !== undefined;
      },
      before: (content) => this.insert(listed.start, 'before', content),
      prepend: (content) => this.insert(holder(listed).end, 'prepend', content),
      append: (content) => this.insert(endTagOf(holder(listed)).start, 'append', content),
      after: (content) => this.insert(endTagOf(listed).end, 'after', content),
      remove: () => void this.removals.push({ start: listed.start, end: endTagOf(listed).end }),
    };
  }

  private insert(at: number, place: Place, content: Content): void {
    this.insertions.push({ at, place, markup: markupFor(content) });
  }

  private encode(markup: string): Buffer {
    const isUtf8 = this.page.encoding === 'utf-8';
    return Buffer.from(isUtf8 ? markup : markup.replace(/[^\0-\x7f]/gu, escapeHtml));
  }

  private rewriteTag(tag: ListedTag, values: Map<string, string | undefined>): Edit {
    const { start, end, attributes, selfClosing } = tag;
    const nameEnd = start + this.page.source.slice(start, end).search(/[\t\n\f\r />]/);
    const pieces: Piece[] = [{ start, end: nameEnd }];
    for (const name of new Set([...attributes.map(({ name }) => name), ...values.keys()])) {
      const value = values.get(name);
      const kept = values.has(name) ? undefined : attributes.find((each) => each.name === name);
      if (value !== undefined) pieces.push(` ${name}="${escapeHtml(value)}"`);
      // A last `name=` without a value would take the next attribute for one.
      else if (kept)
        pieces.push(
          ' ',
          kept,
          /=\s*$/.test(this.page.source.slice(kept.start, kept.end)) && !kept.value ? '""' : '',
        );
    }
    return { start, end, pieces: [...pieces, selfClosing ? ' />' : '>'] };
  }
}

function endTagOf({ name, end, endTag }: ListedTag): Span {
  if (!endTag) throw new Error(`This <${name}> has no end tag, so its end is not known.`);
  return endTag === 'none' ? { start: end, end } : endTag;
}

function holder(tag: ListedTag): ListedTag {
  // In a script or a style, escaping would neither work nor protect.
  if (tag.endTag !== 'none' && !/^(script|style)$/.test(tag.name)) return tag;
  throw new Error(`Nothing can be put inside <${tag.name}>.`);
}
