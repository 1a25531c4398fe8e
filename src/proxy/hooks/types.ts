import type { PageEditor } from '../../html/edit/editor.js';
import type { PageReport } from '../../rewrite/report.js';

/** Each call of a hook gets its own copy of these values. */
export interface HookContext {
  /** The page's address in the visitor's browser. */
  readonly url: URL;
  readonly requestHeaders: Headers;
  readonly status: number;
  /** The origin's headers. What `finalize` sets here is sent to the visitor. */
  readonly responseHeaders: Headers;
}

export interface FinalPage {
  readonly html: string;
  readonly report: PageReport;
}

export interface Hooks {
  /** Asked of each response that would be buffered. `false` passes it through. */
  shouldBuffer?: (context: HookContext) => boolean | void | Promise<boolean | void>;
  /** Changes the origin's page, before the passes see it. */
  transform?: (page: PageEditor, context: HookContext) => void | Promise<void>;
  /** Sees the page as it will be sent, and may set headers. */
  finalize?: (page: FinalPage, context: HookContext) => void | Promise<void>;
}

export const hookNames = ['shouldBuffer', 'transform', 'finalize'] as const;

/** Hooks, with where they came from. */
export interface NamedHooks extends Hooks {
  source: string;
}
