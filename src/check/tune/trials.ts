/** What the defaults would not dare, and where each is worth trying. */
import { countBlockers } from '../../display/blockers.js';
import { mayBeTrusted } from '../../display/trust.js';
import { sheetAddress, size } from '../../display/wording.js';
import { pluginOf } from '../../rewrite/report.js';
import type { Patch } from '../compare/patch.js';
import { distinct } from '../results.js';
import { type ImageReport, totalBytes } from '../site/images.js';
import type { Explanation } from '../site/sites.js';

export interface Trial {
  /** For a reader. */
  subject: string;
  patch: Patch;
  /** The indexes of the pages that it changes, the most telling first. */
  pages: number[];
  /** A gain that no paint need show. */
  saving?: string;
}

type Explain = (patch: Patch) => Promise<Explanation[]>;

const maxRounds = 8;

export function remoteTrial(pages: Explanation[]): Trial | undefined {
  const hosts = [...new Set(pages.flatMap(({ readableHosts = [] }) => readableHosts))];
  const affected = pages.flatMap(({ readableHosts }, index) => (readableHosts ? index : []));
  return hosts.length > 0
    ? { subject: `Reading ${hosts.join(', ')}`, patch: { 'remote.enabled': true }, pages: affected }
    : undefined;
}

export const converting = { subject: 'Converting images', patch: { 'convert.enabled': true } };

/** `images` are each page's. Undefined unless they are a tenth smaller in all. */
export function imagesTrial(images: ImageReport[][]): Trial | undefined {
  const all = distinct(images.flat());
  const [from, to] = [totalBytes(all, 'bytes'), totalBytes(all, 'sentBytes')];
  if (to >= 0.9 * from) return undefined;
  const saved = images.map((own) => totalBytes(own, 'bytes') - totalBytes(own, 'sentBytes'));
  // Boxes and lazy loading also change a page on which no image is smaller.
  const pages = [...images.keys()].sort((a, b) => saved[b]! - saved[a]!);
  return { ...converting, pages, saving: `the images take ${size(to)} in place of ${size(from)}` };
}

/** Trusting one script brings the next in the way to light, so this goes on until a page is free. */
export async function trustTrial(
  pages: Explanation[],
  explain: Explain,
): Promise<Trial | undefined> {
  const names = new Map<string, string>();
  let now = pages;
  for (let round = 0; round < maxRounds; round++) {
    const inTheWay = now
      .filter((page) => countBlockers(page) > 0)
      .flatMap(({ scripts }) => scripts);
    const fresh = inTheWay.filter(
      (script) => script.hash && !names.has(script.hash) && mayBeTrusted(script),
    );
    if (fresh.length === 0) break;
    for (const script of fresh) {
      const plugin = pluginOf(script.url);
      names.set(
        script.hash!,
        `${script.id ?? (sheetAddress(script.url ?? '') || 'an inline script')}${plugin ? ` (${plugin})` : ''}`,
      );
    }
    now = await explain({ 'move.trust': [...names.keys()] });
  }

  const freed = now.flatMap((page, index) =>
    countBlockers(page) < countBlockers(pages[index]!) ? index : [],
  );
  const needed = [...names].filter(([hash]) =>
    freed.some((index) => now[index]!.scripts.some(({ trusted }) => trusted === hash)),
  );
  if (needed.length === 0) return undefined;
  const subject = `Trusting ${needed.map(([, name]) => name).join(', ')}`;
  return { subject, patch: { 'move.trust': needed.map(([hash]) => hash) }, pages: freed };
}
