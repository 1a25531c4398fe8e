import { integrityOf } from '../../digest.js';
import { markup } from '../../display/markup.js';
import { style } from '../../display/style.js';

export const statusStyle = markup`${style}
article { margin: 1rem 0; padding: .75rem 1rem; border: 1px solid var(--line); border-radius: .5rem }
article h2 { display: flex; justify-content: space-between; align-items: baseline; gap: 1rem; margin: 0 0 .25rem }
article h2 a { flex: none; font-size: .9rem; font-weight: normal }
article p { margin: .25rem 0 }
article details { border: 0; padding: .25rem 0 }
article details > :not(summary) { margin-left: 1rem }
article summary { font-weight: 600; padding-left: 1rem; text-indent: -1rem }
summary h2 { display: inline; font-size: 1rem }
section details details { margin-left: 1rem }
pre { font: .9em/1.4 ui-monospace, monospace; margin: .5rem 0; padding: .5rem .75rem; border-radius: .3rem; white-space: pre-wrap; user-select: all; background: color-mix(in srgb, var(--soft) 16%, transparent) }
nav, form { display: flex; flex-wrap: wrap; align-items: baseline; gap: .5rem 1rem; margin: .75rem 0 }
input { font: inherit; padding: .3rem; min-width: 0 }
@media (min-width: 60rem) {
  .many { display: grid; grid-template-columns: 1fr 1fr; gap: 1rem; margin: 1rem 0 }
  .many article { margin: 0 }
}
`;

/** Allows the style above and nothing else. */
export const policy = `default-src 'none'; style-src '${integrityOf(statusStyle.text)}'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'`;
