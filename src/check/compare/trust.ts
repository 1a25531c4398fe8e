/** Which scripts a comparison can show to be safe to move. */
import type { ScriptReport } from '../../rewrite/report.js';

/**
 * A script that watches the page is how a consent tool holds others back. The comparison would show
 * a request that got through, but only for the choices of a new visitor. Nor would it show a
 * redirect or a write that only some visitors get.
 */
export function mayBeTrusted({ reason, risky, url = '', id = '' }: ScriptReport): boolean {
  const isAboutConsent = /consent|cookie|gdpr|privacy|cmpl?z?\b/i.test(
    `${id} ${URL.parse(url)?.pathname}`,
  );
  return !isAboutConsent && !risky && !/^(excluded|policy|base-url|in-place)$/.test(reason ?? '');
}
