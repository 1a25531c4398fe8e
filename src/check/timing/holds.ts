/** What still keeps a page from painting through Hoistway, and what its owner could do about it. */
import { sheetAddress, size } from '../../display/wording.js';
import {
  type AnyScriptReason,
  type AnySheetReason,
  scriptReasons,
  sheetReasons,
} from '../../rewrite/reasons.js';
import type { Explanation } from '../site/sites.js';
import type { Vitals } from './vitals.js';

export interface Hold {
  what: string;
  why: string;
  advice: string;
}

const cacheable =
  'Serve it as a plain file, the same for everyone, under a URL that stays the same.';
const inFooter = 'Have the site print it in the footer, or with defer, or do without it.';

const advice: Partial<Record<AnySheetReason | AnyScriptReason, string>> = {
  foreign: 'Host the file on the site itself.',
  private: cacheable,
  volatile: cacheable,
  'no-transform': 'Take no-transform out of its Cache-Control.',
  'fetch-failed': 'Mend or remove the reference.',
  excluded: 'Take it off that list once the page checks the same without it.',
  policy: 'Allow inline styles and scripts in the Content-Security-Policy, as with a nonce.',
  malformed: 'Mend its syntax.',
  'sheet-too-large': 'Raise limits.sheetBytes, or split the sheet.',
  'script-too-large': 'Raise limits.scriptBytes.',
  'page-cap': 'Raise defer.maxBytes, or load fewer sheets on this page.',
  embedded: 'Serve the font or image as a file of its own.',
  'font-display': 'Host the font on the site itself, or ask for display=swap.',
  'optional-font': "Give the site's fonts font-display: swap in place of optional.",
  'no-gate': 'Have the site print the scripts at the top of the body in the footer.',
};

/** Shorter delays are not worth an owner's work. */
const notableMs = 200;
/** What a new connection carries in two round trips. */
const notablePageBytes = 42_000;

export function holdsOf(page: Explanation, vitals: Vitals, siteMs: number): Hold[] {
  const holds = page.reason && page.reason !== 'nothing-to-do' ? [] : blockersOf(page, vitals);
  if (siteMs >= notableMs) {
    holds.push({
      what: 'The server',
      why: `It took ${siteMs} ms to begin the page.`,
      advice: 'Add a page cache, or set hints.early so that the browser can use the wait.',
    });
  }
  if (vitals.htmlBytes >= notablePageBytes) {
    holds.push({
      what: 'The HTML',
      why: `It is ${size(vitals.htmlBytes)} compressed, which takes three round trips or more.`,
      advice: 'Put less markup and inline CSS before the content.',
    });
  }
  return [...holds, ...imageHoldsOf(page, vitals)];
}

function blockersOf({ url, sheets, scripts }: Explanation, vitals: Vitals): Hold[] {
  const { origin } = new URL(url);
  const blockers = [
    ...vitals.blockingSheets.map((href) => {
      const reason = sheets.find((sheet) => sheet.url === href)?.reason;
      const fallback = 'Load it only on the pages that need it.';
      return { href, reason, why: reason && sheetReasons[reason], fallback };
    }),
    ...vitals.blockingScripts.map((href) => {
      const reason = scripts.find((script) => script.url === href)?.reason;
      return { href, reason, why: reason && scriptReasons[reason], fallback: inFooter };
    }),
  ];
  const own = blockers.filter(({ reason }) => reason !== 'no-gain' && reason !== 'precedes');
  const holds = own.map(({ href, reason, why, fallback }) => ({
    what: sheetAddress(href, origin),
    why: `It blocks the first paint. ${why ?? ''}`.trim(),
    advice: (reason && advice[reason]) ?? fallback,
  }));
  const followers = blockers.length - own.length;
  if (followers === 0) return holds;
  // What holds them may be inline, and so no request.
  const inline = scripts.find(
    (script) =>
      !script.url &&
      script.reason &&
      !/^(independent|in-body|no-gain|precedes)$/.test(script.reason),
  );
  if (inline?.reason) {
    const what = `The inline script ${inline.id ?? 'in the head'}`;
    holds.push({
      what,
      why: scriptReasons[inline.reason],
      advice: advice[inline.reason] ?? inFooter,
    });
  }
  return [
    ...holds,
    {
      what: `${followers} more ${followers === 1 ? 'file' : 'files'}`,
      why: 'Hoistway leaves them blocking while something else does.',
      advice: holds.length > 0 ? 'Mend the above.' : 'See hoistway explain for what that is.',
    },
  ];
}

function imageHoldsOf({ url }: Explanation, { largestImage: image, fcp, lcp }: Vitals): Hold[] {
  if (!image || lcp - fcp < notableMs) return [];
  const hold = (why: string, mend: string): Hold[] => [
    {
      what: `The largest image, ${sheetAddress(image.url, new URL(url).origin)}`,
      why,
      advice: mend,
    },
  ];
  if (lcp - Math.max(image.arrived, fcp) >= notableMs) {
    return hold(
      'It arrives in time, but a script or an animation reveals it.',
      'Show it without one.',
    );
  }
  if (image.asked > fcp) {
    return hold('The browser learns of it late.', 'Put it in an img with fetchpriority="high".');
  }
  return hold(
    `Its ${size(image.bytes)} arrive after the first paint.`,
    'Set convert.enabled, or serve a smaller file to phones.',
  );
}
