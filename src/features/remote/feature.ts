/** Reads sheets and scripts on other hosts, and serves the font services' fonts from the site. */
import { nameOf } from '../../display/culprits.js';
import { hashToTry } from '../../display/trust.js';
import type { Findings, Seen } from '../../display/findings.js';
import type { File } from '../../display/sheet-table.js';
import { counted, inWords } from '../../display/wording.js';
import type { Feature } from '../../proxy/feature.js';
import { isListedHost, settings } from './settings.js';

function whileOff(site: object, { blocked, blockedPageMs }: Seen): Findings {
  const isReadable = ({ reason, url = '' }: File): boolean =>
    reason === 'foreign' &&
    URL.canParse(url) &&
    isListedHost({ ...settings.of(site), enabled: true }, new URL(url));
  // A page gains nothing while it has a file that no setting can move.
  const pages = blocked.filter(
    (files) => files.some(isReadable) && files.every((file) => isReadable(file) || hashToTry(file)),
  );
  if (pages.length === 0) return {};
  const advice = {
    action: `Let Hoistway read ${inWords(pages.flat().filter(isReadable).map(nameOf))}.`,
    evidence: `It cannot move a file that it has not read, and that holds up ${counted(pages.length, 'page')} seen lately.`,
    risk: 'Hoistway then connects to well-known public CDNs itself, and serves Google Fonts from the site. Run hoistway check before you reload, or let hoistway tune try it for you.',
    settings: { 'remote.enabled': true },
    gainMs: pages.length * blockedPageMs,
  };
  return { advice: [advice] };
}

export const remote = {
  settings,
  running: () => import('./running.js'),
  pass: () => import('./pass.js'),
  lasting: () => import('./lasting.js'),
  whileOff,
  answersAs: 'font',
  needsRoot: 'remote.fonts',
} satisfies Feature;
