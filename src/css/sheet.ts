import type { Span } from '../html/page.js';
import type { Need } from './selectors/needs.js';
import type { Trait } from './traits.js';

/** A span of the sheet's text. */
export interface Rule extends Span {
  /** The at-keyword in lower case, or empty for a style rule. */
  keyword: string;
  /** Just past the `{`, or `end` where there is no block. */
  bodyStart: number;
  /** What a page must have for each of its selectors to match. Empty where it may always apply. */
  needs: Need[];
  /** The rules inside, nested style rules included. */
  rules: Rule[];
  declarations: Declaration[];
}

/** The span leaves out the semicolon. */
export interface Declaration extends Span {
  property: string;
}

/** An `@import` that a browser would follow. */
export interface Import extends Span {
  reference: string;
  /** The source text of its `layer`, `supports()` and media queries. */
  conditions: string;
}

/** Why a copy may not be the one that a visitor gets. */
export type Provisional = 'varies' | 'slow';

/** A stylesheet, read once and shared by every page that uses it. Never changed. */
export interface Sheet {
  /** Minified, rebased and safe inside a style element of the page that it was read for. */
  text: string;
  bytes: Buffer;
  /** Names the text. */
  hash: string;
  /** How many selectors, declarations and ends it has, which is what its index costs. */
  parts: number;
  rules: Rule[];
  /** The tags, classes and ids that its rules need. */
  names: Set<string>;
  /** The names of its `@keyframes`, where they are plain. */
  keyframes: string[];
  imports: Import[];
  /** The families of the properties that it sets, and at-keywords for what it defines by name. */
  families: Set<string>;
  /** Custom properties that hold a relative URL, which is left as written. */
  variableUrls: Map<string, string>;
  /** The source text of its large `data:` URLs. */
  embedded: string[];
  /** Features that tie it to its file or its place. */
  traits: Set<Trait>;
  /** The file that it was linked as. */
  file?: {
    /** After redirects. */
    url: URL;
    size: number;
    /** In the form of the integrity attribute. */
    digests: string[];
    /** Where this is set, the copy is good for a stand-in and nothing else. */
    provisional?: Provisional;
    /** It was asked for with credentials, so it must not get a URL that is open to all. */
    guarded?: boolean;
    /** It was read from another host. `isOpen`: any site may fetch it by CORS. See also `isHosted`. */
    external?: { isOpen: boolean; isHosted: boolean };
  };
}

/** An estimate of the memory that it holds. */
export function weightOf(sheet: Sheet): number {
  return 1024 + sheet.bytes.length * 4 + sheet.parts * 160;
}
