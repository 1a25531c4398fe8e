/** What the defaults would not dare, and where each is worth trying. */
import { countBlockers } from '../../display/blockers.js';
import { sheetAddress } from '../../display/wording.js';
import { pluginOf, type ScriptReport } from '../../rewrite/report.js';
import type { Patch } from '../compare/patch.js';
import type { Explanation } from '../site/sites.js';
import type { Speed } from '../timing/speed.js';

export interface Trial {
  /** For a reader. */
  subject: string;
  patch: Patch;
  /** The indexes of the pages that it changes, the most telling first. */
  pages: number[];
}

type Explain = (patch: Patch) => Promise<Explanation[]>;

const maxRounds = 8;

/** Why a trial with these times is left out. `saves` is a gain that no paint shows. */
export function whyLeftOut(verdicts: Speed['verdict'][], saves: boolean): string | undefined {
  if (verdicts.length === 0) return 'No page could be timed.';
  if (verdicts.includes('slower')) return 'A page paints later.';
  return saves || verdicts.includes('faster') ? undefined : 'That is no faster.';
}

export function remoteTrial(pages: Explanation[]): Trial | undefined {
  const hosts = [...new Set(pages.flatMap(({ readableHosts = [] }) => readableHosts))];
  const affected = pages.flatMap(({ readableHosts }, index) => (readableHosts ? index : []));
  return hosts.length > 0
    ? { subject: `Reading ${hosts.join(', ')}`, patch: { 'remote.enabled': true }, pages: affected }
    : undefined;
}

/**
 * A script that watches the page is how a consent tool holds others back. The comparison would show
 * a request that got through, but only for the choices of a new visitor. Nor would it show a
 * redirect or a write that only some visitors get.
 */
function mayBeTrusted({ reason, risky, url = '', id = '' }: ScriptReport): boolean {
  const isAboutConsent = /consent|cookie|gdpr|privacy|cmpl?z?\b/i.test(
    `${id} ${URL.parse(url)?.pathname}`,
  );
  return !isAboutConsent && !risky && !/^(excluded|policy|base-url|in-place)$/.test(reason ?? '');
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
