/** Which scripts an owner may be advised to put in `move.trust`. */
import type { ScriptReport } from '../rewrite/report.js';
import type { File } from './sheet-table.js';

const consentTools =
  /consent|cookie|gdpr|privacy|cmpl?z?\b|complianz|iubenda|borlabs|usercentrics|onetrust|termly|klaro|osano|didomi|axeptio|tarteaucitron/i;

export function isAboutConsent({ id = '', url = '', reason }: File): boolean {
  const address = URL.parse(url);
  // The site's own name says nothing of its files.
  const host = reason === 'foreign' ? address?.host : '';
  return consentTools.test(`${id} ${host} ${address?.pathname}`);
}

/**
 * Whether a comparison can show that a script is safe to move. One that watches the page is how a
 * consent tool holds others back. The comparison would show a request that got through, but only for
 * the choices of a new visitor. Nor would it show a redirect or a write that only some visitors get.
 */
export function mayBeTrusted(script: ScriptReport): boolean {
  const hasToStay = /^(excluded|policy|base-url|in-place)$/.test(script.reason ?? '');
  return !hasToStay && !script.risky && !isAboutConsent(script);
}

/** The entry to suggest where no comparison was made, and so not for a script that styles the page. */
export function hashToTry(file: File): string | undefined {
  const stylesPage = file.reason === 'sets-root' || file.reason === 'adds-style';
  return 'hash' in file && mayBeTrusted(file) && !stylesPage ? file.hash : undefined;
}
