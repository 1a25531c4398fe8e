/** What blocks a page's first paint, by the plugin that is to blame, the costliest first. */
import type { Settings } from '../../config/schema.js';
import { follows, reasonText } from '../../display/blockers.js';
import type { File } from '../../display/sheet-table.js';
import { isAboutConsent, mayBeTrusted } from '../../display/trust.js';
import { sheetAddress } from '../../display/wording.js';
import type { AnyScriptReason, AnySheetReason } from '../../rewrite/reasons.js';
import { pluginOf } from '../../rewrite/report.js';
import type { Explanation } from '../site/sites.js';
import type { Vitals } from '../timing/vitals.js';
import type { Hold } from './hold.js';

const cacheable =
  'Serve it as a plain file, the same for everyone, under a URL that stays the same.';
const broken = 'Mend or remove the reference.';

const advice: Partial<Record<AnySheetReason | AnyScriptReason, string>> = {
  // These pass by themselves.
  pending: '',
  slow: '',
  remote: 'Host the file on the site itself.',
  'cache-full': 'Raise cache.maxBytes.',
  private: cacheable,
  volatile: cacheable,
  'no-transform': 'Take no-transform out of its Cache-Control.',
  'fetch-failed': broken,
  'not-css': broken,
  'not-script': broken,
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

function adviceOnHost(file: File, { remote }: Settings): string {
  if (isAboutConsent(file)) return 'A consent tool has to load first, so leave it as it is.';
  const host = URL.parse(file.url ?? '')?.host ?? '';
  if (!remote.hosts.includes(host))
    return `If it is a plain library, and no payment, font or tag service, either ${remote.enabled ? '' : 'set remote.enabled and '}add ${host} to remote.hosts, or host the file on the site itself.`;
  return remote.enabled
    ? 'Check again without --block-other-hosts, so that it is read.'
    : 'Either set remote.enabled, or host the file on the site itself.';
}

function adviceOn(file: File, settings: Settings): string {
  if ('hash' in file && file.hash && settings.move.enabled && mayBeTrusted(file))
    return 'hoistway tune tries whether it can move.';
  if (file.reason === 'foreign') return adviceOnHost(file, settings);
  const own = file.reason && advice[file.reason];
  if (own !== undefined) return own;
  if ('kind' in file) return 'Load it only on the pages that need it.';
  // A browser ignores defer on an inline script.
  return `Have the site print it in the footer, ${file.url ? 'or with defer, ' : ''}or do without it.`;
}

function ownerOf({ url }: File, origin: string): string {
  const address = URL.parse(url ?? '');
  if (!address) return "The page's own code";
  const other = address.pathname.includes('/wp-includes/') ? 'WordPress' : 'The site';
  return pluginOf(url) ?? (address.origin === origin ? other : address.host);
}

export function causesOf(
  { url, sheets, scripts }: Explanation,
  vitals: Vitals,
  settings: Settings,
): Hold[] {
  const { origin } = new URL(url);
  const fileAt = (among: File[], href: string): File =>
    among.find((file) => file.url === href) ?? { url: href, passes: [] };
  const blocking = [
    ...vitals.blockingScripts.map((href) => fileAt(scripts, href)),
    ...vitals.blockingSheets.map((href) => fileAt(sheets, href)),
  ];
  // What holds the others may be inline, and so no request.
  const first = scripts.find(({ hash }) => hash) ?? blocking.find((file) => !follows(file));

  /** The file that would have to change for this one to stop blocking. */
  function culpritOf(file: File): File {
    const named = file.cause?.script;
    const by = scripts.find(
      (one) => named && (one.id === named || URL.parse(one.url ?? '')?.pathname === named),
    );
    const isBlamed = by && (follows(file) || 'kind' in file || file.reason === 'no-gate');
    return isBlamed ? by : follows(file) ? (first ?? file) : file;
  }

  const groups = new Map<string, File[]>();
  for (const file of blocking) {
    const owner = ownerOf(culpritOf(file), origin);
    groups.set(owner, [...(groups.get(owner) ?? []), file]);
  }
  const holds = [...groups].map(([owner, files]) => {
    const culprits = [...new Set(files.map(culpritOf))];
    const names = culprits.map(
      (file) =>
        file.handle ?? file.id ?? (file.url ? sheetAddress(file.url, origin) : 'an inline script'),
    );
    const more = names.length > 3 ? ` and ${names.length - 3} more` : '';
    // A script that is blamed for a sheet may be in no one's way itself.
    const telling = files.map((file) => (follows(file) ? culpritOf(file) : file));
    const costMs = Math.max(
      0,
      ...files.map((file) => Math.round(vitals.waits[file.url ?? ''] ?? 0)),
    );
    const lead = files.length === 1 ? 'One file blocks' : `${files.length} files block`;
    const once = (texts: (string | undefined)[]): string =>
      [...new Set(texts)].filter(Boolean).slice(0, 3).join(' ');
    return {
      what: `${owner}: ${names.slice(0, 3).join(', ')}${more}`,
      why: `${lead} the first paint because of it, for ${costMs} ms. ${once(telling.map(reasonText))}`.trim(),
      advice: once(telling.map((file) => adviceOn(file, settings))),
      costMs,
      files: files.length,
    };
  });
  return holds.sort((a, b) => b.costMs - a.costMs || b.files - a.files);
}
