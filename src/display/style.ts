import { markup } from './markup.js';

export const style = markup`
:root { color-scheme: light dark; --soft: #59636e; --line: #d1d9e0; --good: #1a7f37; --bad: #b3261e }
@media (prefers-color-scheme: dark) { :root { --soft: #9ea7b3; --line: #3d444d; --good: #4ac26b; --bad: #ff8a80 } }
body { font: 15px/1.45 system-ui, sans-serif; max-width: 68rem; margin: 0 auto; padding: 1rem 1rem 3rem; overflow-wrap: anywhere }
h1 { font-size: 1.5rem; margin: .5rem 0 0 }
h2 { font-size: 1.15rem; margin: 2rem 0 .25rem }
p { margin: .25rem 0 .75rem }
small, dt, th, .soft { color: var(--soft) }
small { display: block; font-size: .85rem }
.good { color: var(--good) }
.bad { color: var(--bad) }
dl { display: grid; grid-template-columns: repeat(auto-fit, minmax(9rem, 1fr)); gap: .75rem; margin: 1.25rem 0 }
dd { margin: 0; font-size: 1.3rem }
#field svg { display: block; width: 100%; max-width: 48rem; margin: 1rem 0 }
button { font: inherit; padding: .3rem .9rem }
.sites :is(th, td):not(:first-child) { width: auto; text-align: right; padding-right: .75rem }
@media (max-width: 40rem) { .sites td[data-name]::before { content: attr(data-name) ': '; color: var(--soft) } .sites td { grid-column: 1 / -1; text-align: left !important } }
details { border-top: 1px solid var(--line); padding: .5rem 0 }
summary { cursor: pointer }
summary small { margin-left: 1rem }
table { width: 100%; border-collapse: collapse; table-layout: fixed; margin: .5rem 0 }
th, td { text-align: left; vertical-align: top; padding: .35rem .75rem .35rem 0 }
th { font-weight: normal; font-size: .85rem }
th:nth-child(2) { width: 6rem }
tbody tr { border-top: 1px solid var(--line) }
:is(th, td):nth-child(2) { text-align: right; padding-right: 1.5rem; font-variant-numeric: tabular-nums }
@media (max-width: 40rem) {
  thead { display: none }
  table, tbody { display: block }
  tbody tr { display: grid; grid-template-columns: 1fr auto; gap: 0 .75rem; padding: .4rem 0 }
  td, td:nth-child(2) { padding: 0 }
  td:last-child { grid-column: 1 / -1 }
}
`;
