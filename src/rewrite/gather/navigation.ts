/** The ways in which a page replaces itself without a load. */
import { attribute } from '../../html/page.js';
import { Effect, type Facts } from '../../js/facts.js';
import type { Gathered } from '../../plan/gathered.js';
import { factsOf } from '../../plan/scripts/mentions.js';

/** For a library that cannot be read, as it comes from another host. */
const navigatorMarkup = /^(data-(turbo|barba|swup|pjax)|(data-)?hx-boost)/;
const navigatorUrl = /turbo|swup|barba|pjax|htmx/i;

/** Whether a script fetches the next page and swaps it in. */
export function navigatesInPlace(plan: Gathered): boolean {
  const swaps = ({ ever: { uses, effects } }: Facts): boolean => {
    const usesAny = (...names: string[]): boolean => names.some((name) => uses.has(name));
    return (
      usesAny('.pushState') &&
      (usesAny('fetch', '.fetch', 'XMLHttpRequest', '.ajax') ||
        (usesAny('jQuery', '$') && (effects & Effect.requests) !== 0)) &&
      usesAny(
        '.parseFromString',
        '.createHTMLDocument',
        '.innerHTML',
        '.outerHTML',
        '.html',
        '.load',
      )
    );
  };
  return (
    factsOf(plan).some(swaps) ||
    [...plan.page.attributeNames].some((name) => navigatorMarkup.test(name)) ||
    plan.scripts.some(
      ({ facts, element }) => !facts && navigatorUrl.test(attribute(element, 'src') ?? ''),
    )
  );
}

export function usesRouter({ page }: Gathered): boolean {
  return (
    page.attributeNames.has('data-wp-router-region') ||
    page.attributeNames.has('data-wp-navigation-id')
  );
}
