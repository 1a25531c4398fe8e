/** The public API. Whatever is exported here keeps working in every later release. */
export { hoistway as default, type HoistwayOptions } from './library/plugin.js';
export { rewriteHtml, type RewriteOptions, type RewriteResult } from './library/rewrite-html.js';
export { html, type Content, type Html } from './html/edit/template.js';
export { HoistwayError } from './errors.js';
export type { FinalPage, HookContext, Hooks } from './proxy/hooks/types.js';
export type { PageEditor, Tag } from './html/edit/editor.js';
export type { PageReport, ScriptReport, SheetReport } from './rewrite/report.js';
