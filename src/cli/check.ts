/** The commands `check` and `explain`. */
import type { Command } from 'commander';
import { constants } from 'node:fs';
import { access as tryAccess } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { Access, type AccessFlags } from '../check/access.js';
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
import { afterClickOn } from '../check/use/steps.js';
import { writeWhole } from '../check/write-whole.js';
import { readFault } from '../settings/text-file.js';
import { complain } from './complain.js';
import {
  runTrial,
  settingsFor,
  stoppable,
  type TrialFlags,
  triedSettings,
  withSites,
} from './trial.js';

export interface ExplainFlags extends AccessFlags {
  json?: boolean;
}

export interface CheckFlags extends ExplainFlags, TrialFlags {
  report?: string;
}

const statuses = { same: 0, different: 1, unchecked: 2 };

export function explain(address: string, flags: ExplainFlags, command: Command): Promise<void> {
  return stoppable(() => explainPage(address, flags, command));
}

export function check(addresses: string[], flags: CheckFlags, command: Command): Promise<void> {
  return stoppable(() => checkSites(addresses, flags, command));
}

async function explainPage(address: string, flags: ExplainFlags, command: Command): Promise<void> {
  const access = new Access([address], flags);
  const page = await withSites(
    command,
    (site) => settingsFor(command, site),
    access,
    (sites) => sites.explainWithImages(access.urls[0]!),
  );
  process.stdout.write(flags.json ? `${JSON.stringify(page, null, 2)}\n` : printExplanation(page));
}

async function checkSites(addresses: string[], flags: CheckFlags, command: Command): Promise<void> {
  const access = new Access(addresses, flags);
  const { report, click: clicks = [] } = flags;
  const unwritable = (error: unknown): never => {
    throw cannotCheck(
      `Cannot write the report to ${report}: ${readFault(error).replace('file', 'folder').replace('read', 'write')}.`,
    );
  };
  // What would fail at the end fails before the site is asked for anything.
  if (report) await tryAccess(dirname(resolve(report)), constants.W_OK).catch(unwritable);

  const notes = [
    ...new Set(access.urls.flatMap((url) => triedSettings(command, url, flags).notes)),
  ];
  const results = await runTrial(command, flags, access, notes, (sites, pages, options) =>
    checkPages(sites, pages, {
      ...options,
      withPictures: report !== undefined,
      settingsFor: (site) => settingsFor(command, site),
      looked(looks) {
        options.progress.pause();
        process[flags.json ? 'stderr' : 'stdout'].write(printLooks(access.hideInAll(looks)));
      },
    }),
  );

  if (notes.length > 0) results.notes = notes;
  const verdict = verdictOf(results.pages);
  for (const page of results.pages) if (!isChecked(page)) complain(page.cause);
  const unmatched = clicks.filter((selector) => !wasClicked(access.hideIn(selector), results));
  for (const selector of unmatched)
    complain(`--click ${selector} matched nothing that is displayed.`);
  process.stdout.write(flags.json ? resultsAsJson(results) : printTimes(results));
  if (report) {
    const html = reportOf(results, new Date());
    try {
      writeWhole(report, html);
    } catch (error) {
      unwritable(error);
    }
    process.stderr.write(`The report is in ${report}\n`);
  }
  process.exitCode = statuses[verdict === 'same' && unmatched.length > 0 ? 'unchecked' : verdict];
}

function wasClicked(selector: string, { pages }: Results): boolean {
  const steps = pages.filter(isChecked).flatMap(({ steps }) => Object.values(steps).flat());
  return steps.includes(afterClickOn(selector));
}
