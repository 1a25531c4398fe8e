/** The state of the sites for a browser. */
import { markup, type Markup } from '../../display/markup.js';
import type { Activity } from '../activity.js';
import type { PurgeButton } from '../purge-button.js';
import { detailsOf } from './details.js';
import type { Overview } from './overview.js';
import { siteTable } from './site-table.js';
import { type Change, hasPaste, howToApply, type SiteState } from './state.js';
import { statusStyle } from './style.js';

/** One site, with all that is known of it. */
export function sitePage(
  overview: Overview,
  activity: Activity,
  button: PurgeButton,
  wasPurged: boolean,
): string {
  const [shown, state] = [overview.sites[0]!, overview.states[0]!];
  return frame(
    overview,
    markup`${activity.sites.size > 1 && markup`<nav><a href="./">All sites</a></nav>`}
${siteState(state, true)}
${applying(overview)}
${wasPurged && markup`<p class="good">Purged.</p>`}
${button.markup(shown.site)}
${detailsOf(shown, activity)}`,
  );
}

export function sitesPage(overview: Overview, activity: Activity): string {
  return frame(
    overview,
    markup`${overview.parts > 1 && navigation(overview)}
<div class="many">${overview.states.map((state) => siteState(state, false))}</div>
${applying(overview)}
${siteTable(overview.sites, activity)}`,
  );
}

function frame({ isReady, about }: Overview, content: Markup): string {
  return markup`<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Hoistway status</title>
<style>${statusStyle}</style>
<main>
<h1>Hoistway is ${isReady ? markup`<span class="good">ready</span>` : markup`<span class="bad">stopping</span>`}</h1>
<p class="soft">${about} · <a href="metrics">metrics</a></p>
${content}
</main>
</html>
`.text;
}

function siteState({ name, title, warnings, lines, changes }: SiteState, isAlone: boolean): Markup {
  return markup`<article>
<h2>${title}${!isAlone && markup` <a href="?site=${encodeURIComponent(name)}">Details</a>`}</h2>
${warnings.map((text) => markup`<p class="bad">${text}</p>`)}
${lines.map((text) => markup`<p>${text}</p>`)}
${changes.map((change, index) => changeDetails(change, index + 1, isAlone))}
</article>`;
}

/** A setting is never in sight without its risk. */
function changeDetails(change: Change, rank: number, isOpen: boolean): Markup {
  const { action, evidence, risk, paste } = change;
  return markup`<details${isOpen && markup` open`}>
<summary>${rank}. ${action}</summary>
<p>${evidence} ${risk}</p>
${paste && markup`<p class="soft">${paste.where}</p>${paste.lines.map((line) => markup`<pre>${line}</pre>`)}`}
</details>`;
}

function applying({ states }: Overview): Markup | false {
  return states.some(hasPaste) && markup`<p class="soft">${howToApply}</p>`;
}

function navigation({ part, parts }: Overview): Markup {
  return markup`<form><input name="site" aria-label="A site's host" placeholder="www.example.com" required><button>Show this site</button></form>
<nav>Page ${part} of ${parts}${part > 1 && markup`<a href="?part=${part - 1}">Previous</a>`}${part < parts && markup`<a href="?part=${part + 1}">Next</a>`}</nav>`;
}
