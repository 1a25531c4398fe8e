/** Gives a stored page its speculation rules. They join the site's own, where it has some. */
import { decodeSource } from '../../html/page-text.js';
import { attribute, type Element, marker } from '../../html/page.js';
import { usesAny } from '../../js/facts.js';
import type { Gathered, Scanned } from '../../rewrite/plan/gathered.js';
import { definePass } from '../../rewrite/plan/pass.js';
import { factsOf } from '../../rewrite/plan/scripts/mentions.js';
import {
  coversLinks,
  hoverRule,
  pressCss,
  printRules,
  readRules,
  withHoverRules,
} from './rules.js';
import { settings } from './settings.js';

const style = `<style ${marker}="prefetch">${pressCss}</style>`;

export const pass = definePass({
  name: settings.name,
  settings: settings.shape,
  deed: 'given rules for prefetching',
  *wishes(plan, { exclude }) {
    if (!mayHaveRules(plan) || mayStartWorker(plan)) return;
    const { elements, source, encoding } = plan.page;
    const own = elements.filter(isRules).map((element) => {
      const text = decodeSource(source.slice(element.content.start, element.content.end), encoding);
      return { element, rules: readRules(text) };
    });
    const forLinks = own.filter(({ rules }) => !rules || coversLinks(rules));
    const [{ element, rules } = {}, another] = forLinks;
    if (another || (element && !rules)) return;

    const excluded = [...exclude, ...plan.settings.bypass.paths];
    if (element && rules) {
      const { start, content, end } = element;
      const text = printRules(withHoverRules(rules, excluded));
      const by = [{ start, end: content.start }, text, { start: content.end, end }];
      yield {
        element: [element, { kind: 'replaced', by }],
        additions: [{ at: 'end', markup: style }],
      };
    } else {
      const text = printRules([hoverRule(excluded)]);
      const markup = `${style}<script type="speculationrules" ${marker}="prefetch">${text}</script>`;
      yield { additions: [{ at: 'end', markup }] };
    }
  },
});

function mayHaveRules({ storedWith, policy, base, url }: Scanned): boolean {
  // Rules in a file of the site's cannot be read here, so their exclusions could not be kept.
  if (!storedWith || storedWith.includes('speculation-rules')) return false;
  // A rule's paths are those of the base URL.
  if (base && base.url.origin !== url.origin) return false;
  return policy.allowsInline('script') && policy.allowsInline('style');
}

/**
 * A service worker that builds a request anew drops the headers by which a prefetch is known. Later
 * pages come through it as a script's requests, and have no rules. This is for the page that starts it.
 */
function mayStartWorker(plan: Gathered): boolean {
  return (
    plan.isPending ||
    factsOf(plan).some(
      ({ ever, words }) => usesAny(ever, '.serviceWorker') || words.has('serviceworker'),
    )
  );
}

const isRules = (element: Element): boolean =>
  element.name === 'script' &&
  element.context === 'document' &&
  attribute(element, 'type')?.trim().toLowerCase() === 'speculationrules';
