/** What the commands that try Hoistway on a live site share. */
import type { Command } from 'commander';
import { Access, type AccessFlags } from '../check/access.js';
import { requireBrowser } from '../check/browser/launch.js';
import type { TrialOptions } from '../check/check.js';
import { Progress, wipeLine } from '../check/progress/progress.js';
import { samplePages } from '../check/site/sitemap.js';
import { type Server, Sites } from '../check/site/sites.js';
import { untilStopped } from '../check/stopping.js';
import type { Settings } from '../config/schema.js';
import { harmless } from '../display/wording.js';
import { settingsOfSite, siteEntryFor, withValues } from '../settings/sites.js';
import { complain } from './complain.js';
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
  // Measuring real visitors would leave some views unrewritten, so a trial has it off.
  const settings = settingsOfSite(top, { ...siteEntryFor(top, site.host), 'field.enabled': false });
  if (command.optsWithGlobals().origin !== undefined) return { ...settings, origin: top.origin };
  return settings.origin === site.origin
    ? settings
    : { ...settings, origin: site.origin, originCa: undefined };
}

/** Says something while the line of progress may be showing. */
function interject(message: string): void {
  if (process.stderr.isTTY) process.stderr.write(wipeLine);
  complain(message);
}

/** Runs a command that a signal may stop. */
export function stoppable(run: () => Promise<void>): Promise<void> {
  return untilStopped(run, (signal) => {
    interject(`Stopped by ${signal}. No file was written.`);
  });
}

/** Where a site that is behind Hoistway already can be fetched from: the origin that its settings name. */
function serverBehind(command: Command, site: URL): Server | undefined {
  if (command.optsWithGlobals().origin !== undefined) return undefined;
  const top = settingsOf(command, { origin: site.origin });
  const { origin, originCa } = settingsOfSite(top, siteEntryFor(top, site.host));
  if (origin === site.origin) return undefined;
  interject(`${site.host} is behind Hoistway already, so its pages are fetched from ${origin}.`);
  return { origin, originCa };
}

export async function withSites<Result extends object>(
  command: Command,
  settings: (site: URL) => Settings,
  access: Access,
  use: (sites: Sites) => Promise<Result>,
): Promise<Result> {
  const sites = new Sites(settings, access, (site) => serverBehind(command, site));
  try {
    return access.hideInAll(await use(sites));
  } catch (error) {
    if (error instanceof Error) error.message = access.hideIn(error.message);
    throw error;
  } finally {
    await sites.close();
  }
}

/** Makes sure of a browser, prints the notes, and then has `run` try the pages. */
export async function runTrial<Result extends object>(
  command: Command,
  flags: TrialFlags,
  access: Access,
  notes: string[],
  run: (sites: Sites, pages: URL[], options: TrialOptions) => Promise<Result>,
  settings = (site: URL): Settings => triedSettings(command, site, flags).settings,
): Promise<Result> {
  const { browser } = settings(access.urls[0]!).check;
  await requireBrowser(browser);
  for (const note of notes) complain(note);

  const { blockOtherHosts = false, click: clicks = [] } = flags;
  const progress = new Progress(process.stderr, (text) => harmless(access.hideIn(text)));
  return withSites(command, settings, access, async (sites) => {
    const pages = await pagesToTry(sites, access.urls, flags, progress);
    return run(sites, pages, { browser, blockOtherHosts, clicks, progress });
  }).finally(() => progress.pause());
}

/** The settings that a trial uses, and a note on each given setting that it leaves out. */
export function triedSettings(
  command: Command,
  site: URL,
  flags: TrialFlags,
): { settings: Settings; notes: string[] } {
  const settings = settingsFor(command, site);
  const leftOut: Record<string, unknown> = {};
  const notes: string[] = [];
  if (settings.hooks.modules.length > 0 && !flags.hooks) {
    leftOut['hooks.modules'] = [];
    notes.push('The hooks were not run, since they may act on other systems. --hooks runs them.');
  }
  if (settings.blockStyles.folder ?? settings.blockStyles.themeJson) {
    leftOut.blockStyles = {};
    notes.push('The block styles were left out, since they are there to change the look.');
  }
  if (settings.remote.enabled && flags.blockOtherHosts) {
    leftOut['remote.enabled'] = false;
    notes.push('remote.enabled was not tried, under --block-other-hosts.');
  }
  return { settings: withValues(settings, leftOut), notes };
}

/** The addresses given, and with `--sitemap` more of each kind. */
async function pagesToTry(
  sites: Sites,
  given: URL[],
  flags: TrialFlags,
  progress: Progress,
): Promise<URL[]> {
  const urls = new Map(given.map((url) => [url.href, url]));
  for (const start of flags.sitemap ? given : []) {
    progress.tell(`Reading the sitemap of ${start.host}`);
    // The trial itself reports an address that does not lead to a page.
    const home = await sites.explain(start).catch(() => undefined);
    if (!home) continue;
    for (const url of await samplePages(sites, new URL(home.url), flags.limit)) {
      if (urls.size < flags.limit && url.href !== home.url) urls.set(url.href, url);
    }
  }
  return [...urls.values()];
}
