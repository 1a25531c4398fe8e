/** Accepts a consent banner. It goes by the layout and the words that any site uses. */
import type { Page } from 'playwright-core';

export interface Button {
  /** What a visitor reads on it. */
  text: string;
  /** Its id, classes and data attributes. */
  names: string;
}

const pressable = 'button, a, [role=button], [onclick], input[type=button], input[type=submit]';

const anyOf = (...lines: string[]): RegExp => new RegExp(lines.join('|'), 'iu');
const wholeWord = (words: string): string => `(?<!\\p{L})(${words})(?!\\p{L})`;

const accepting = anyOf(
  'accept|agree|allow|got it|understand|consent to|i consent',
  'akzept|zustimm|stimme zu|einverstanden|annehmen|zulassen|erlauben|verstanden',
  'accord|autoris|compris|acept|de acuerdo|permitir|entend|aceit|concord|accett|consenti|capito',
  'akkoord|toestaan|godk[äe]n|godta|tillad|tillåt|hyväksy|salli|akcept|zgadzam|zezw[óo]l',
  'souhlas|súhlas|přijm|prija|elfogad|kabul|αποδ[οέ]χ|принять|принима|соглас|прийня|setuju|đồng ý',
  '同意|接受|承諾|동의|수락|موافق|قبول|מסכים',
  wholeWord('ok|okay'),
);
const refusing = anyOf(
  'reject|declin|den(y|ied)|refus|disagree|disallow|necessary|essential|required|selected|selection',
  'settings|preferences|customi[sz]e|manage|policy|learn|more',
  'ablehn|notwendig|essen[zt]iell|auswahl|einstellung|nécessaire|paramètr|rechaz|necesari|rejeit',
  'rifiut|necessari|weiger|noodzakelijk|nödvändig|nødvendig|odrzu|nesouhlas|不同意|同意しない',
  wholeWord(
    'no|not|don.t|only|without|nur|nicht|ohne|sans|pas|sin|solo|sólo|senza|non|não|niet|nie|не',
  ),
);
const everything = anyOf(
  wholeWord('all|alle|alles|alla|tout|tous|tod[oa]s?|tutt[io]|tudo|wszystkie'),
);

function scoreOf({ text, names }: Button): number {
  if (text.length > 60 || refusing.test(text)) return 0;
  if (accepting.test(text)) return everything.test(text) ? 4 : 3;
  // Markup is in English on most sites, whatever their language.
  if (!/accept|agree|allow/i.test(names) || refusing.test(names)) return 0;
  return /all(?!ow)/i.test(names) ? 2 : 1;
}

/** The index of the button that accepts the most, or -1. */
export function pickAccepting(buttons: (Button | undefined)[]): number {
  const scores = buttons.map((button) => (button ? scoreOf(button) : 0));
  const best = scores.reduce((most, score) => Math.max(most, score), 0);
  return best > 0 ? scores.indexOf(best) : -1;
}

/** Runs inside the page. It describes only what is shown in an overlay that speaks of cookies. */
function readButtons(elements: Element[]): (Button | undefined)[] {
  const topic = /cookie|consent|gdpr|rgpd|dsgvo|privacy|datenschutz|çerez|eväste|kakor|süti|куки/i;
  const namesOf = ({ attributes }: Element): string =>
    [...attributes]
      .filter(({ name }) => /^(id$|class$|data-)/.test(name))
      .map(({ value }) => value)
      .join(' ');
  const parentOf = (element: Element): Element | undefined =>
    element.parentElement ?? (element.getRootNode() as Partial<ShadowRoot>).host;

  function isOnBanner(element: Element): boolean {
    let isNamed = false;
    for (let at: Element | undefined = element; at && at !== document.body; at = parentOf(at)) {
      isNamed ||= topic.test(namesOf(at));
      const isOverlay =
        at.matches('dialog, [role$=dialog], [aria-modal=true]') ||
        /fixed|sticky/.test(getComputedStyle(at).position);
      if (isOverlay && (isNamed || topic.test(at.textContent ?? ''))) return true;
    }
    return false;
  }

  return elements.map((element) => {
    const isShown = element.checkVisibility({ checkOpacity: true, checkVisibilityCSS: true });
    if (!isShown || !isOnBanner(element)) return undefined;
    const { innerText, value, ariaLabel } = element as HTMLInputElement;
    return { text: (innerText || value || ariaLabel || '').trim(), names: namesOf(element) };
  });
}

/** Whether there was a banner to accept. */
export async function acceptBanner(tab: Page): Promise<boolean> {
  // A locator also looks into shadow roots, where some consent tools draw.
  const buttons = tab.locator(pressable);
  const index = pickAccepting(await buttons.evaluateAll(readButtons));
  if (index < 0) return false;
  const button = buttons.nth(index);
  // Another overlay may cover it.
  await button
    .click({ timeout: 3000, noWaitAfter: true })
    .catch(() => button.dispatchEvent('click', {}, { timeout: 1000 }));
  return true;
}
