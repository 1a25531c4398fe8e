/** What is kept of a script. It is parsed, never run, and whatever is not understood is an effect. */

export const Effect = {
  /** `document.write`. */
  writes: 1 << 0,
  /** Uses its own element for more than its attributes. */
  beside: 1 << 1,
  /** Looks at the body, or for elements. */
  queries: 1 << 2,
  /** Changes the root element. */
  root: 1 << 3,
  /** Adds a style, or anything but a script to the head. */
  styles: 1 << 4,
  /** Watches the page being built, or patches the ways to build it. */
  watches: 1 << 5,
  /** Depends on the layout or the computed style of an element. */
  measures: 1 << 6,
  /** Reads the viewport's size, which only a scrollbar changes. */
  viewport: 1 << 7,
  /** Loads further scripts. */
  loads: 1 << 8,
  /** Sends the visitor to another page. */
  leaves: 1 << 9,
  /** Dispatches an event. */
  signals: 1 << 10,
  /** Runs text as code, or has a flow too tangled to follow. */
  opaque: 1 << 11,
  /** Calls a function that it did not define. */
  callsOut: 1 << 12,
  /** Walks `styleSheets`, or the links. */
  sheets: 1 << 13,
  /** Calls a `get`, `post` or `load` method with what may be a URL. */
  requests: 1 << 14,
} as const;

/** Stands for any global, as in `window[name]`. */
export const anyName = '*';

/** What some part of a script may do. A name is a global, or `.name` for a property. */
export interface Conduct {
  effects: number;
  uses: Set<string>;
}

/** Where in a script something is written. */
export interface Passage {
  line: number;
  name: string;
}

/** Plain data, so that it can come from another thread. Never changed. */
export interface Facts {
  /** As it loads. */
  now: Conduct & {
    /** Each `.class` or `#id` without which one of its queries finds nothing. */
    seeks: Set<string>;
    /** The first place of each effect. */
    passages: Map<number, Passage>;
  };
  /** The effects while the page is parsed, which are also those of its timers. */
  early: number;
  /** In any of its code. */
  ever: Conduct;
  /** Globals, properties of objects that it did not make, and `@type` for a window's listeners. */
  defines: Set<string>;
  /** The first few names that keep it from having a closed form. See `closed.ts`. */
  shared: string[];
  /** The effects of calling each function that other scripts can reach, by its name in `uses`. */
  offers: Map<string, number>;
  /** The globals that lead to a part of the browser, each with statements that do the same. */
  aliases: Map<string, string>;
  /** The words of its strings, in lower case: any may be a tag, a class or an id. */
  words: Set<string>;
  /** For each selector of stylesheet links in its strings, a part of their URL, or `''` for any. */
  linkSelectors: string[];
}

export type Unread = 'script-too-large' | 'too-deep' | 'malformed';

export function usesAny({ uses }: Conduct, ...names: string[]): boolean {
  return names.some((name) => uses.has(name));
}
