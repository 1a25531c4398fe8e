/** The results as one HTML file that needs nothing else, and runs no script. */
import { markup, type Markup, table } from '../../display/markup.js';
import { scriptTable, sheetTable } from '../../display/sheet-table.js';
import { count, size } from '../../display/wording.js';
import { pageReasons } from '../../reasons.js';
import {
  type Cause,
  type CheckedPage,
  distinct,
  isChecked,
  isTimed,
  type PageResult,
  type Results,
  type TimedPage,
  verdictOf,
} from '../results.js';
import type { Timing, View } from '../timing/view.js';
import { type Change, changesOf } from './changes.js';
import { type Bar, barChart } from './chart.js';
import { reportStyle } from './report-style.js';
import {
  addressIn,
  blockingCookiesOf,
  causeOf,
  describeSpeed,
  gain,
  headline,
  mendIntroduction,
  overallSpeed,
  savingOn,
  storingOf,
  worseOf,
} from './summary.js';
import { worseIn } from './worse.js';

const maxShown = 10;
const framesShown = 8;
const policy = "default-src 'none'; style-src 'unsafe-inline'; img-src data:";

export function reportOf({ pages, mend, notes = [] }: Results, date: Date): string {
  const hosts = [...new Set(pages.map(({ url }) => URL.parse(url)?.host))].join(', ');
  const checked = distinct(pages.filter(isChecked));
  const timed = checked.filter(isTimed);
  const bars = timed.flatMap((page) => {
    const bar = (label: string, key: 'lcp' | 'fcp'): Bar => ({
      label,
      before: page.before.timing[key],
      after: page.after.timing[key],
    });
    return checked.length > 1
      ? bar(addressIn(pages, page.url), 'lcp')
      : [bar('First content (FCP)', 'fcp'), bar('Main content (LCP)', 'lcp')];
  });
  const title = checked.length > 1 ? 'Time until the main content paints' : 'Time until it paints';

  return markup`<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="content-security-policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Hoistway check of ${hosts}</title>
<style>${reportStyle}</style>
<header class="${toneOf(pages)}">
<h1>${headline(pages)}</h1>
${worseOf(pages).map((text) => markup`<p class="gain"><b>${text}</b></p>`)}
<p class="gain">${gain(pages)}</p>
${[...checked.filter((page) => 'untimed' in page).map((page) => `${addressIn(pages, page.url)} could not be timed. ${page.untimed}`), ...notes].map((text) => markup`<p>${text}</p>`)}
${
  mend &&
  markup`<p>${mendIntroduction(mend)}</p><pre>${mend.yaml
    .trimEnd()
    .split('\n')
    .map((line) => markup`${line}\n`)}</pre>`
}
<p class="soft">${hosts} · checked on ${date.toLocaleDateString('en-GB', { dateStyle: 'long' })}</p>
</header>
<main>
${timed.slice(0, 1).map((page) => markup`<h3>How ${checked.length > 1 ? addressIn(pages, page.url) : 'it'} loads on a phone</h3>${filmstrips(page)}`)}
${bars.length > 0 && markup`<div class="chart">${barChart(title, bars)}</div>`}
${pages.map((page) => section(page, checked, timed[0]))}
</main>
<footer class="soft">
<p>Each page was recorded once, then used in Chromium with and without Hoistway, at phone and desktop width. Computed styles were compared at first paint, after load and after each step, and so were errors, requests, the scripts that ran and their globals. What varies between loads of the site itself is left out. The site got only GET and HEAD, so no form was sent.</p>
<p>Times are the soonest of two to four first visits by a phone, for the same element on both sides, and a range spans those visits. They are taken over a model of TCP at 150 ms and 9 Mbit/s, with the page answered at once, as from a cache. A next page is timed from its click, after the pointer has rested on its link for half a second. Sizes are uncompressed. The CSS in all counts an inlined rule twice, since its sheet still loads behind, and that is not called worse.</p>
</footer>
</html>
`.text;
}

/** Green is for pages that are the same, and sooner, with no figure worse. */
function toneOf(pages: PageResult[]): string {
  if (verdictOf(pages) !== 'same') return verdictOf(pages);
  if (worseIn(pages).length > 0) return 'worse';
  return overallSpeed(pages)?.verdict === 'faster' ? 'same' : 'level';
}

function section(page: PageResult, shown: CheckedPage[], filmed: TimedPage | undefined): Markup {
  const short = (url: string): string => url.replace(/^https?:\/\//, '');
  if (!isChecked(page)) {
    return markup`<section><h2>${short(page.url)}</h2><p class="bad">${page.cause}</p></section>`;
  }
  const { url, redirectedFrom } = page;
  const lead = redirectedFrom && markup`<p>It redirects to ${url}</p>`;
  const body = shown.includes(page) && details(page, page !== filmed);
  return markup`<section><h2>${short(redirectedFrom ?? url)}</h2>${lead}${body}</section>`;
}

function figures(page: TimedPage): Markup {
  const { before, after } = page;
  const figure = (name: string, key: keyof Timing, show: (value: number) => string): Markup =>
    markup`<div><dt>${name}</dt><dd>${show(after.timing[key])}<small>was ${show(before.timing[key])}</small></dd></div>`;
  return markup`<dl>
${figure('Main content paints', 'lcp', (ms) => `${count(ms)} ms`)}
${figure('Layout shift', 'cls', (value) => value.toFixed(2))}
${figure('Requests that block', 'blockingRequests', count)}
${figure('CSS before first paint', 'blockingCssBytes', size)}
${figure('CSS in all', 'cssBytes', size)}
</dl>
<p>It paints ${describeSpeed(page.speed)}.</p>`;
}

function storing(page: CheckedPage): Markup {
  const told = storingOf(page);
  const cookies = blockingCookiesOf(page).map((line) => markup`<li>${line}`);
  return markup`${told && markup`<p>It ${told}</p>`}${cookies.length > 0 && markup`<ul>${cookies}</ul>`}`;
}

function details(page: CheckedPage, withFilm: boolean): Markup {
  const { verdict, reason, elements } = page;
  return markup`
${verdict === 'same' && markup`<p class="good">All ${count(elements)} elements have the same styles, and scripts do the same.</p>`}
${reason && markup`<p>The page is not rewritten. ${pageReasons[reason]}</p>`}
${isTimed(page) ? figures(page) : markup`<p>It could not be timed. ${page.untimed}</p>`}
${storing(page)}
${page.images?.length ? markup`<p>${savingOn(page.images)}</p>` : undefined}
${isTimed(page) && withFilm && filmstrips(page)}
${page.causes.map((cause) => differences(page, cause))}
${isTimed(page) && holds(page)}
<details><summary>Steps: ${page.steps.phone.length + page.steps.desktop.length}</summary>${Object.entries(page.steps).map(([width, steps]) => markup`<p>Compared on a ${width} ${steps.join(', ')}.</p>`)}</details>
${page.sheets.length > 0 && markup`<details><summary>Stylesheets: ${page.sheets.length}</summary>${sheetTable(page.sheets, new URL(page.url).origin)}</details>`}
${page.scripts.length > 0 && markup`<details><summary>Scripts: ${page.scripts.length}</summary>${scriptTable(page.scripts, new URL(page.url).origin)}</details>`}`;
}

function holds(page: TimedPage): Markup | undefined {
  if (page.holds.length === 0) {
    return page.reason ? undefined : markup`<p>Nothing else holds the first paint back.</p>`;
  }
  const items = page.holds.map(
    ({ what, why, advice }) => markup`<li><b>${what}</b><br>${why} ${advice}`,
  );
  return markup`<h3>What the page still waits for</h3><ul class="holds">${items}</ul>`;
}

function differences(page: CheckedPage, cause: Cause): Markup {
  const { setting, pictures } = cause;
  const changes = changesOf(page.differences.filter((finding) => finding.setting === setting));
  const figure = (name: string, image: string): Markup =>
    markup`<figure><figcaption>${name}</figcaption><img alt="${name}" src="data:image/jpeg;base64,${image}"></figure>`;
  return markup`<div class="differences">
<h3 class="bad">Changed by ${causeOf(cause)}</h3>
<p>To avoid it, set <code>${setting}</code></p>
${pictures && markup`<div class="pair ${pictures.width}">${figure('Origin', pictures.before)}${figure('Through Hoistway', pictures.after)}</div><p class="soft">On a ${pictures.width}, ${pictures.moment}. The first element that differs has a dashed frame.</p>`}
${table(['Where', 'What', 'Origin', 'Hoistway'], changes.slice(0, maxShown).map(changeRow))}
${changes.length > maxShown && markup`<p class="soft">And ${count(changes.length - maxShown)} more.</p>`}
</div>`;
}

function changeRow({ subject, path, what, values, where }: Change): Markup {
  const clip = (text = ''): string => text.slice(0, 300);
  const cells =
    values &&
    markup`<td data-side="Origin">${clip(values[0])}<td data-side="Hoistway">${clip(values[1])}`;
  return markup`<tr><td>${clip(subject)}<small>${path}</small><td colspan="${values ? 1 : 3}">${clip(what)}<small>${where}</small>${cells}`;
}

function filmstrips({ before, after }: TimedPage): Markup {
  // The last frames show the slower side finished.
  const longest = Math.max(before.timing.lcp, after.timing.lcp, 1);
  const step = Math.ceil(longest / (framesShown - 1) / 25) * 25;
  const times = Array.from({ length: framesShown }, (_, index) => (index + 1) * step);
  const strip = (name: string, { frames, timing }: View): Markup => {
    const cells = times.map((ms) => {
      const frame = frames.findLast((candidate) => candidate.ms <= ms);
      if (!frame || ms < timing.fcp) return markup`<span></span>`;
      return markup`<img${ms >= timing.lcp && markup` class="painted"`} alt="${name} at ${ms} ms" src="data:image/jpeg;base64,${frame.image}">`;
    });
    return markup`<b>${name}</b><div class="film">${cells}</div>`;
  };
  return markup`${strip('Origin', before)}${strip('Through Hoistway', after)}
<div class="film times">${times.map((ms) => markup`<small>${count(ms)} ms</small>`)}</div>`;
}
