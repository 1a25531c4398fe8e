/** What keeps a site's pages from painting, and what its owner can do about it. */
import { culpritsOf, nameOf, ownerOf } from '../../display/culprits.js';
import { hashToTry, isAboutConsent } from '../../display/trust.js';
import type { Advice, Findings, Seen } from '../../display/findings.js';
import type { File } from '../../display/sheet-table.js';
import { count, counted, inWords, percent } from '../../display/wording.js';
import type { SiteSettings } from '../../rewrite/settings.js';
import { urlHost } from '../../settings/values.js';
import type { SiteActivity } from '../activity.js';

/** A blocking file costs a phone about two round trips. */
const blockedViewMs = 300;

export interface Blocking extends Pick<Seen, 'blocked' | 'blockedPageMs'> {
  /** How many pages were looked at. */
  pages: number;
  /** The share of views that waited. */
  share: number;
}

export function blockingOf({ recent, traffic }: SiteActivity): Blocking {
  const pages = recent
    .list()
    .filter(({ at, request: { status = 0 } }) => at >= traffic.since && status < 400)
    .flatMap(({ request: { page, reason } }) =>
      page && (!reason || reason === 'nothing-to-do') ? page : [],
    )
    // The next view of a page whose files were still loading will be better.
    .filter(({ sheets, scripts }) => [...sheets, ...scripts].every((f) => f.reason !== 'pending'));
  const blocked = pages.map(culpritsOf).filter((files) => files.length > 0);
  const share = traffic.of('blocked') / Math.max(1, traffic.views);
  const blockedPageMs = (share * blockedViewMs) / Math.max(1, blocked.length);
  return { pages: pages.length, blocked, blockedPageMs, share };
}

export function blockingFindings(blocking: Blocking, settings: SiteSettings): Findings {
  const advice = [trusting(blocking, settings), readingCdn(blocking, settings), dropping(blocking)];
  return { lines: describe(blocking, settings), advice: advice.flatMap((one) => one ?? []) };
}

function describe({ pages, blocked, share }: Blocking, { move }: SiteSettings): string[] {
  if (blocked.length === 0) {
    if (pages > 0) return ['No file holds up the first paint.'];
    // A page that was finished ahead of its views leaves no report.
    const unknown = `Files held up the first paint in ${percent(share, 1)} of views. Run hoistway explain on a page to see which.`;
    return share > 0 ? [unknown] : [];
  }
  const files = blocked.flat();
  const where =
    pages === 1 ? 'the one page seen' : `${count(blocked.length)} of the ${pages} pages seen last`;
  const isConsent = (file: File): boolean => 'hash' in file && isAboutConsent(file);
  const isExcluded = (file: File): boolean =>
    file.reason === 'excluded' && ('kind' in file || move.exclude.length > 0);
  const sentences = [
    `On ${where}, the first paint waits for ${namesOf(files)}.`,
    files.some(isConsent) && 'A consent script has to run early, so leave that as it is.',
    files.some(isExcluded) &&
      `Your settings exclude ${namesOf(files.filter(isExcluded))} from Hoistway's work.`,
  ];
  return [sentences.filter(Boolean).join(' ')];
}

/** The commonest first. */
function namesOf(files: File[]): string {
  const counts = new Map<string, number>();
  for (const name of files.map(nameOf)) counts.set(name, (counts.get(name) ?? 0) + 1);
  return inWords([...counts.keys()].sort((a, b) => counts.get(b)! - counts.get(a)!));
}

/** A page gains little until nothing blocks it, so a change counts only where it frees one. */
function freedBy(
  { blocked, blockedPageMs }: Blocking,
  mends: (file: File) => unknown,
): { files: File[]; evidence: string; gainMs: number } | undefined {
  const freed = blocked.filter((files) => files.every(mends));
  if (freed.length === 0) return undefined;
  const evidence = `Nothing else is known to hold up ${counted(freed.length, 'page')} seen lately.`;
  return { files: freed.flat(), evidence, gainMs: freed.length * blockedPageMs };
}

function trusting(blocking: Blocking, { move }: SiteSettings): Advice | undefined {
  const hashes = blocking.blocked.flatMap((files) => [...new Set(files.map(hashToTry))]);
  // Without an id, nothing tells an inline consent script. And its text may be new at every view.
  const isSteady = (file: File): boolean =>
    file.url !== undefined ||
    (file.id !== undefined && hashes.filter((hash) => hash === hashToTry(file)).length > 1);
  const freed = freedBy(blocking, (file) => hashToTry(file) && isSteady(file));
  if (!freed || !move.enabled) return undefined;
  const { files, ...measured } = freed;
  const trust = new Set([...move.trust, ...files.flatMap((file) => hashToTry(file) ?? [])]);
  return {
    ...measured,
    action: `Let ${namesOf(files)} run after the first paint.`,
    risk: 'Hoistway cannot prove that this is safe, and a script that has to run early could stop working. Run hoistway check before you reload, or let hoistway tune try it for you.',
    settings: { 'move.trust': [...trust] },
  };
}

/** A CDN that mirrors the site keeps WordPress's own paths. */
function mirrorOf(file: File): string | undefined {
  const url = file.reason === 'foreign' && !isAboutConsent(file) && URL.parse(file.url ?? '');
  if (!url || !/^\/wp-(content|includes)\//.test(url.pathname)) return undefined;
  return urlHost.safeParse(url.host).data;
}

function readingCdn(blocking: Blocking, { cache }: SiteSettings): Advice | undefined {
  const freed = freedBy(blocking, mirrorOf);
  if (!freed) return undefined;
  const { files, ...measured } = freed;
  const hosts = [...new Set(files.flatMap((file) => mirrorOf(file) ?? []))];
  return {
    ...measured,
    action: `Tell Hoistway that ${inWords(hosts)} serves this site's own files, such as ${nameOf(files[0]!)}.`,
    risk: 'Hoistway then reads those files from your server, so this is right only for a CDN that mirrors the site. Run hoistway check before you reload.',
    settings: { 'cache.hosts': [...new Set([...cache.hosts, ...hosts])] },
  };
}

/** For a plugin's script that no setting can safely move. */
function dropping(blocking: Blocking): Advice | undefined {
  const pluginOf = (file: File): string | undefined => {
    const isStuck = 'risky' in file && file.reason !== 'excluded' && !isAboutConsent(file);
    const owner = ownerOf(file);
    return isStuck && owner?.startsWith('the plugin') ? owner : undefined;
  };
  const plugins = new Set(blocking.blocked.flat().flatMap((file) => pluginOf(file) ?? []));
  const [best] = [...plugins]
    .flatMap((plugin) => freedBy(blocking, (file) => pluginOf(file) === plugin) ?? [])
    .sort((a, b) => b.gainMs - a.gainMs);
  if (!best) return undefined;
  const { files, ...measured } = best;
  return {
    ...measured,
    action: `Turn off ${pluginOf(files[0]!)} on the pages that do not use it.`,
    risk: `No setting of Hoistway's is safe here, because ${namesOf(files)} may depend on running early. If every page needs the plugin, leave it as it is.`,
  };
}
