/** The commands `check` and `explain`. */
import type { Command } from 'commander';
import { constants } from 'node:fs';
import { access as tryAccess, writeFile } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { pino } from 'pino';
import { Access, type AccessFlags } from '../check/access.js';
import { requireBrowser } from '../check/browser/launch.js';
import { checkPages } from '../check/check.js';
import { cannotCheck } from '../check/refusals.js';
import { reportOf } from '../check/report/report.js';
import {
  printExplanation,
  printLooks,
  printTimes,
  resultsAsJson,
} from '../check/report/terminal.js';
import { isChecked, type Results, verdictOf } from '../check/results.js';
import type { Hoistway } from '../check/site/site.js';
import { samplePages } from '../check/site/sitemap.js';
import { Sites } from '../check/site/sites.js';
import { afterClickOn } from '../check/use/steps.js';
import type { Settings } from '../config/schema.js';
import { harmless } from '../display/wording.js';
import { connectOrigin } from '../proxy/forward/origin.js';
import { createProxy } from '../proxy/server.js';
import { readFault } from '../settings/text-file.js';
import { complain } from './complain.js';
import { settingsOf } from './flags.js';

export interface ExplainFlags extends AccessFlags {
  json?: boolean;
}

export interface CheckFlags extends ExplainFlags {
  click?: string[];
  report?: string;
  sitemap?: boolean;
  limit: number;
  blockOtherHosts?: boolean;
}

const statuses = { same: 0, different: 1, unchecked: 2 };

const hoistway: Hoistway = {
  connect: connectOrigin,
  async serve(settings, monitor) {
    const proxy = await createProxy(settings, pino({ level: 'silent' }), monitor);
    const url = await proxy.listen({ host: '127.0.0.1', port: 0 });
    const close = (): Promise<void> => {
      proxy.server.closeAllConnections();
      return proxy.close();
    };
    return { url, close };
  },
};

/** A file's origin is an address inside the deployment, so only the flag replaces the site. */
function settingsFor(command: Command, site: URL): Settings {
  const given = settingsOf(command, { origin: site.origin });
  // Both sides get the same recorded page, and a trial must not touch a deployment's store.
  const settings = { ...given, pageCache: { ...given.pageCache, enabled: false } };
  const isOwn = settings.origin === site.origin || command.optsWithGlobals().origin !== undefined;
  return isOwn ? settings : { ...settings, origin: site.origin, originCa: undefined };
}

async function withSites<Result extends object>(
  settings: (site: URL) => Settings,
  access: Access,
  use: (sites: Sites) => Promise<Result>,
): Promise<Result> {
  const sites = new Sites(hoistway, settings, access);
  try {
    return access.hideInAll(await use(sites));
  } catch (error) {
    if (error instanceof Error) error.message = access.hideIn(error.message);
    throw error;
  } finally {
    await sites.close();
  }
}

export async function explain(
  address: string,
  flags: ExplainFlags,
  command: Command,
): Promise<void> {
  const access = new Access([address], flags);
  const page = await withSites(
    (site) => settingsFor(command, site),
    access,
    (sites) => sites.explainWithImages(access.urls[0]!),
  );
  process.stdout.write(flags.json ? `${JSON.stringify(page, null, 2)}\n` : printExplanation(page));
}

export async function check(
  addresses: string[],
  flags: CheckFlags,
  command: Command,
): Promise<void> {
  const access = new Access(addresses, flags);
  const given = access.urls;
  const { report, click: clicks = [] } = flags;
  const unwritable = (error: unknown): never => {
    throw cannotCheck(
      `Cannot write the report to ${report}: ${readFault(error).replace('file', 'folder').replace('read', 'write')}.`,
    );
  };
  // What would fail at the end fails before the site is asked for anything.
  if (report) await tryAccess(dirname(resolve(report)), constants.W_OK).catch(unwritable);
  const { browser } = settingsFor(command, given[0]!).check;
  await requireBrowser(browser);

  const progress = showProgress((text) => harmless(access.hideIn(text)));
  // Hooks and block styles are there to change the page.
  const settings = (site: URL): Settings => {
    const all = settingsFor(command, site);
    const remote = { ...all.remote, enabled: all.remote.enabled && !flags.blockOtherHosts };
    return { ...all, remote, blockStyles: {}, hooks: { ...all.hooks, modules: [] } };
  };
  const results = await withSites(settings, access, async (sites) => {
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
    return checkPages(sites, [...urls.values()], {
      browser,
      blockOtherHosts: flags.blockOtherHosts === true,
      clicks,
      withPictures: report !== undefined,
      progress,
      looked(looks) {
        progress('');
        process[flags.json ? 'stderr' : 'stdout'].write(printLooks(access.hideInAll(looks)));
      },
    });
  }).finally(() => progress(''));

  const verdict = verdictOf(results.pages);
  for (const page of results.pages) if (!isChecked(page)) complain(page.cause);
  const unmatched = clicks.filter((selector) => !wasClicked(access.hideIn(selector), results));
  for (const selector of unmatched)
    complain(`--click ${selector} matched nothing that is displayed.`);
  process.stdout.write(flags.json ? resultsAsJson(results) : printTimes(results));
  if (report) {
    await writeFile(report, reportOf(results, new Date())).catch(unwritable);
    process.stderr.write(`The report is in ${report}\n`);
  }
  process.exitCode = statuses[verdict === 'same' && unmatched.length > 0 ? 'unchecked' : verdict];
}

function wasClicked(selector: string, { pages }: Results): boolean {
  const steps = pages.filter(isChecked).flatMap(({ steps }) => Object.values(steps).flat());
  return steps.includes(afterClickOn(selector));
}

/** On standard error: one line that changes on a terminal, and a line a page elsewhere. */
function showProgress(clean: (text: string) => string): (subject: string, step?: string) => void {
  const { stderr } = process;
  let last = '';
  return (subject, step) => {
    const line = clean(step ? `${subject}  ${step}` : subject);
    if (stderr.isTTY) stderr.write(`\r\x1b[K${line.slice(0, (stderr.columns || 80) - 1)}`);
    else if (subject && subject !== last) stderr.write(`${clean(subject)}\n`);
    last = subject;
  };
}
