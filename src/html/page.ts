/** What one scan learns of a page. Every offset counts bytes of the origin's decoded body. */

export interface Span {
  start: number;
  end: number;
}

/** The span covers the name, the value and its quotes. */
export interface Attribute extends Span {
  /** In lower case. */
  name: string;
  /** Text as a browser has it: decoded from the page's encoding, character references resolved. */
  value: string;
}

/** The span runs from the `<` of the start tag to just past the `>` of the end tag, if it has one. */
export interface Element extends Span {
  name: 'link' | 'style' | 'script' | 'meta' | 'base';
  /** In source order. Of repeated names only the first, as in a browser. */
  attributes: Attribute[];
  /** The text of a style or script. For the others, an empty span at `end`. */
  content: Span;
  /**
   * `document`: an ordinary HTML element of the document. `foreign`: an SVG element, or any element
   * under SVG or MathML. `noscript` and `template`: anywhere under one, which wins over `foreign`.
   */
  context: 'document' | 'foreign' | 'noscript' | 'template';
  /**
   * Where the parser puts it: in the head, directly in the body, or deeper in the body. Whatever
   * is under noscript or template, or misplaced in a table, counts as `content`.
   */
  parent: 'head' | 'body' | 'content';
}

/** An element of the body that can be rendered, or the body or root. The span is its start tag. */
export interface Box extends Span {
  /** In lower case. */
  name: string;
  parent: Box | undefined;
  /** The element before it under the same parent. */
  previous: Box | undefined;
  /** Its class and id attributes, as they are written. */
  classes: string;
  id: string;
  /** Its tag, classes and id, as in `Page.names`. */
  names: readonly string[];
  /** As in `Element`. */
  readonly attributes: Attribute[];
  /** The bytes of text that come before it, menus and headers aside. */
  textBefore: number;
}

/** An `on*` attribute, or a `javascript:` link. */
export interface Handler {
  /** The attribute's name. */
  name: string;
  code: string;
  /** The last offset before its element at which a script can be inserted. */
  at: number;
}

export interface Page {
  bytes: Buffer;
  /** `bytes` as latin1, so that an index is a byte offset. */
  source: string;
  /** The WHATWG name in lower case, or undefined where the browser is left to guess. */
  encoding: string | undefined;
  /** True unless the doctype surely selects standards mode. */
  quirks: boolean;
  /** Every link, style, script, meta and base element, in source order. */
  elements: Element[];
  /** Markup inserted here becomes the last of the head's children. */
  headEnd: number;
  /** Where the head element ends. Before `headEnd` if styles stand between it and the body. */
  headClose: number;
  /** Where the body's first child begins. */
  bodyStart: number;
  /** Markup inserted here becomes the last of the body, but for what follows `</body>`. */
  bodyEnd: number;
  /** Past the last text or start tag that can be rendered: only scripts, styles and the like follow. */
  contentEnd: number;
  /**
   * Tag names, `.class` and `#id` of all elements, in ASCII lower case. Includes the elements that
   * the parser implies, those in noscript and template, and classes named by `data-wp-class--*`.
   */
  names: Set<string>;
  /** Each `is-style-` class, after the tag and each class of its element: `p.is-style-note`. */
  variations: Set<string>;
  /** The values of all `type` attributes, in lower case and after `[type=`. */
  types: Set<string>;
  /** The names of all attributes in the page, in lower case. */
  attributeNames: Set<string>;
  /** In source order. Where the markup is misnested, a parent is only the likely one. */
  boxes: Box[];
  handlers: Handler[];
  /** The values of the style attributes that hold a custom property. */
  variableStyles: string[];
}

/** On every element that Hoistway writes. A page that has one is not rewritten again. */
export const marker = 'data-hoistway';

export function attribute(
  { attributes }: { attributes: readonly Attribute[] },
  name: string,
): string | undefined {
  for (const candidate of attributes) if (candidate.name === name) return candidate.value;
  return undefined;
}
