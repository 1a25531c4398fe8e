import { markup } from '../../display/markup.js';
import { style } from '../../display/style.js';

export const reportStyle = markup`${style}
h1 { font-size: clamp(1.4rem, 4vw, 2rem); line-height: 1.2; margin: 0 0 .5rem }
h2 { font-size: 1.3rem; margin-top: 2.5rem; padding-top: 1.5rem; border-top: 2px solid var(--line) }
h3 { font-size: 1rem; margin: 1.75rem 0 .25rem }
header { --tone: var(--soft); margin: 1rem 0; padding: 1.25rem 1.5rem; border-radius: .5rem; border-left: .4rem solid var(--tone); background: color-mix(in srgb, var(--tone) 9%, transparent) }
header.same { --tone: var(--good) }
header.worse { --tone: #b7791f }
header.different { --tone: var(--bad) }
header p { margin: .25rem 0 }
header .gain { font-size: 1.15rem }
a { color: inherit }
code { font: .9em ui-monospace, monospace; padding: .1em .35em; border-radius: .25rem; background: color-mix(in srgb, var(--soft) 16%, transparent) }
dl { grid-template-columns: repeat(auto-fit, minmax(9rem, 1fr)) }
dt { font-size: .85rem }
dd { font-weight: 600 }
dd small { font-weight: normal }
.chart { max-width: 40rem; margin-top: 1.5rem }
.chart svg { display: block; border-radius: .5rem }
.film { display: grid; grid-template-columns: repeat(8, 1fr); gap: .5rem; margin: .25rem 0 .75rem }
.film > * { aspect-ratio: 390 / 600; width: 100%; box-sizing: border-box; object-fit: cover; object-position: top; background: #fff; border: 1px solid var(--line); border-radius: .3rem }
.film .painted { border: 2px solid var(--good) }
.film.times { margin: 0 }
.film.times > * { aspect-ratio: auto; background: none; border: 0; text-align: center; white-space: nowrap }
.pair { display: grid; grid-template-columns: 1fr 1fr; gap: .75rem; margin: .75rem 0 .25rem }
.pair.phone { max-width: 34rem }
.pair figure { margin: 0 }
.pair figcaption { font-weight: 600 }
.pair img { display: block; width: 100%; box-sizing: border-box; border: 1px solid var(--line); border-radius: .3rem }
.holds { margin: .25rem 0 1rem; padding-left: 1.25rem }
.holds li { margin: .35rem 0 }
pre { font: .9em/1.4 ui-monospace, monospace; margin: .5rem 0; padding: .75rem 1rem; border-radius: .3rem; white-space: pre-wrap; background: color-mix(in srgb, var(--soft) 16%, transparent) }
.differences :is(th, td):nth-child(2) { width: 22%; text-align: left }
footer { margin-top: 2.5rem; padding-top: 1rem; border-top: 1px solid var(--line); font-size: .85rem }
@media (max-width: 40rem) {
  header { padding: 1rem }
  .film { grid-template-columns: repeat(4, 1fr) }
  .film > :nth-child(odd) { display: none }
  .pair.desktop { grid-template-columns: 1fr }
  .chart text { font-size: 17px }
  .differences tbody tr { display: block }
  .differences :is(td, td:nth-child(2)) { display: block; width: auto }
  .differences td[data-side]::before { content: attr(data-side) ': '; color: var(--soft) }
}
@media print { section { break-inside: avoid-page } }
`;
