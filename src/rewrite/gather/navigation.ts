/** The ways in which a page replaces itself without a load. */
import { attribute } from '../../html/page.js';
import { Effect, type Facts, usesAny } from '../../js/facts.js';
import type { Gathered } from '../plan/gathered.js';
import { factsOf } from '../plan/scripts/mentions.js';

/** For a library that cannot be read, as it comes from another host. */
const navigatorMarkup = /^(data-(turbo|barba|swup|pjax)|(data-)?hx-boost)/;
const insertsHtml = '.parseFromString .createHTMLDocument .innerHTML .outerHTML .html .load'.split(
  ' ',
);
const navigatorUrl = /turbo|swup|barba|pjax|htmx/i;

/** Whether a script fetches the next page and swaps it in. */
export function navigatesInPlace(plan: Gathered): boolean {
  const swaps = ({ ever, defines }: Facts): boolean =>
    usesAny(ever, '.pushState') &&
    // One that replaces it, and neither calls it by name nor stops a click, only counts views.
    (!defines.has('.pushState') || usesAny(ever, '.pushState()', '.preventDefault')) &&
    (usesAny(ever, 'fetch', '.fetch', 'XMLHttpRequest', '.ajax') ||
      (usesAny(ever, 'jQuery', '$') && (ever.effects & Effect.requests) !== 0)) &&
    usesAny(ever, ...insertsHtml);
  return (
    factsOf(plan).some(swaps) ||
    [...plan.page.attributeNames].some((name) => navigatorMarkup.test(name)) ||
    plan.scripts.some(
      ({ facts, element }) => !facts && navigatorUrl.test(attribute(element, 'src') ?? ''),
    )
  );
}

/** Blocks mark their regions whether or not anything navigates. The router is a module by name. */
export function usesRouter({ page, scripts }: Gathered): boolean {
  // Before WordPress 6.5 it was a part of every interactive block's script.
  if (page.attributeNames.has('data-wp-navigation-id')) return true;
  return (
    page.attributeNames.has('data-wp-router-region') &&
    scripts.some(
      ({ element }) =>
        /^importmap$/i.test(attribute(element, 'type') ?? '') &&
        page.source.slice(element.start, element.end).includes('interactivity-router'),
    )
  );
}
