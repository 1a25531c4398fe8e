/** What the commands that try Hoistway on a live site share. */
import type { Command } from 'commander';
import { Access, type AccessFlags } from '../check/access.js';
import { samplePages } from '../check/site/sitemap.js';
import { Sites } from '../check/site/sites.js';
import type { Settings } from '../config/schema.js';
import { settingsOfSite, siteEntryFor, withValues } from '../settings/sites.js';
import { settingsOf } from './flags.js';

export interface TrialFlags extends AccessFlags {
  click?: string[];
  sitemap?: boolean;
  limit: number;
  blockOtherHosts?: boolean;
  hooks?: boolean;
}

/** A file's origin is an address inside the deployment, so only the flag replaces the site. */
export function settingsFor(command: Command, site: URL): Settings {
  const top = settingsOf(command, { origin: site.origin });
  // No view of a trial is held back.
  const settings = settingsOfSite(top, { ...siteEntryFor(top, site.host), 'field.enabled': false });
  if (command.optsWithGlobals().origin !== undefined) return { ...settings, origin: top.origin };
  return settings.origin === site.origin
    ? settings
    : { ...settings, origin: site.origin, originCa: undefined };
}

export async function withSites<Result extends object>(
  settings: (site: URL) => Settings,
  access: Access,
  use: (sites: Sites) => Promise<Result>,
): Promise<Result> {
  const sites = new Sites(settings, access);
  try {
    return access.hideInAll(await use(sites));
  } catch (error) {
    if (error instanceof Error) error.message = access.hideIn(error.message);
    throw error;
  } finally {
    await sites.close();
  }
}

/** On standard error: one line that changes on a terminal, and a line a page elsewhere. */
export function showProgress(
  clean: (text: string) => string,
): (subject: string, step?: string) => void {
  const { stderr } = process;
  let last = '';
  return (subject, step) => {
    const line = clean(step ? `${subject}  ${step}` : subject);
    if (stderr.isTTY) stderr.write(`\r\x1b[K${line.slice(0, (stderr.columns || 80) - 1)}`);
    else if (subject && subject !== last) stderr.write(`${clean(subject)}\n`);
    last = subject;
  };
}

/** The settings that are tried, and a note on each that was given and is not. */
export function triedSettings(
  command: Command,
  site: URL,
  flags: TrialFlags,
): { settings: Settings; notes: string[] } {
  const given = settingsFor(command, site);
  const { hooks, blockStyles, remote } = given;
  const leftOut: [isGiven: unknown, values: Record<string, unknown>, note: string][] = [
    [
      hooks.modules.length > 0 && !flags.hooks,
      { 'hooks.modules': [] },
      'The hooks were not run, since they may act on other systems. --hooks runs them.',
    ],
    [
      blockStyles.folder ?? blockStyles.themeJson,
      { blockStyles: {} },
      'The block styles were left out, since they are there to change the look.',
    ],
    [
      remote.enabled && flags.blockOtherHosts,
      { 'remote.enabled': false },
      'remote.enabled was not tried, under --block-other-hosts.',
    ],
  ];
  const met = leftOut.filter(([isGiven]) => isGiven);
  return {
    settings: met.reduce((rest, [, values]) => withValues(rest, values), given),
    notes: met.map(([, , note]) => note),
  };
}

/** The addresses given, and with `--sitemap` more of each kind. */
export async function pagesToTry(
  sites: Sites,
  given: URL[],
  flags: TrialFlags,
  progress: (subject: string) => void,
): Promise<URL[]> {
  const urls = new Map(given.map((url) => [url.href, url]));
  for (const start of flags.sitemap ? given : []) {
    progress(`Reading the sitemap of ${start.host}`);
    // An address that is no page gets its line from the check.
    const home = await sites.explain(start).then(
      ({ url }) => url,
      () => undefined,
    );
    if (home === undefined) continue;
    for (const url of await samplePages(sites, new URL(home), flags.limit)) {
      if (urls.size < flags.limit && url.href !== home) urls.set(url.href, url);
    }
  }
  return [...urls.values()];
}
