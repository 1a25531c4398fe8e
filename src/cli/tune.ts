/** The command `tune`. */
import { existsSync } from 'node:fs';
import { constants, access as tryAccess } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import type { Command } from 'commander';
import { Access } from '../check/access.js';
import { patchAsLine, patched } from '../check/compare/patch.js';
import { cannotCheck } from '../check/refusals.js';
import { type Given, originLeftOut, tunedFile } from '../check/tune/file.js';
import { type Destination, howToUse, noteOnPaths, saveSettings } from '../check/tune/out.js';
import { inheritanceOf } from '../check/tune/placement.js';
import { linesToPaste } from '../check/tune/remarks.js';
import { tuneSite } from '../check/tune/tune.js';
import type { Change, Tuning } from '../check/tune/tuning.js';
import { readSettingsFile, readText } from '../config/file.js';
import { settingsFileOf } from '../config/load.js';
import type { Settings } from '../config/schema.js';
import { harmless } from '../display/wording.js';
import { hasHost } from '../settings/sites.js';
import { complain } from './complain.js';
import { settingsOf, sourcesOf } from './flags.js';
import { runTrial, stoppable, type TrialFlags, triedSettings } from './trial.js';

export interface TuneFlags extends TrialFlags {
  out: string;
  force?: boolean;
  json?: boolean;
}

interface Start {
  given: Given;
  destination: Destination;
  /** On what the site takes from the top level, or does not. */
  notes: string[];
}

export function tune(addresses: string[], flags: TuneFlags, command: Command): Promise<void> {
  return stoppable(() => tuneAndSave(addresses, flags, command));
}

/** What the given file says now, and what a site starts from under it. */
function readGiven(command: Command, flags: TuneFlags, url: URL): Start {
  const { origin } = command.optsWithGlobals<Record<string, string | undefined>>();
  const config = settingsFileOf(sourcesOf(command));
  const { host } = url;
  const top = settingsOf(command, { origin: url.origin });
  const text = config ? readText(config) : '';
  const { assignments = [], sites = [] } = config ? readSettingsFile(config) : {};
  const written = assignments.map(({ field }) => field.name);
  const { unset, notes } = inheritanceOf(text, written, top, host);
  const settings = patched(triedSettings(command, url, flags).settings, unset);
  const site = top.sites?.findIndex(({ hosts }) => hasHost(hosts, host)) ?? -1;
  const all = [...assignments, ...sites.flatMap((entry) => entry.assignments)];
  return {
    given: { text, settings, host, site, origin: origin && top.origin, unset },
    destination: { out: flags.out, config, assignments: all },
    notes,
  };
}

async function tuneAndSave(addresses: string[], flags: TuneFlags, command: Command): Promise<void> {
  const access = new Access(addresses, flags);
  const [first] = access.urls as [URL];
  const { out, force } = flags;
  const unwritable = (error: unknown): never => {
    throw cannotCheck(`Cannot write ${out}: ${(error as Error).message}.`);
  };
  function refuseToReplace(): void {
    if (existsSync(out) && !force)
      throw cannotCheck(`${out} exists. Name another file with --out, or replace it with --force.`);
  }

  // What would fail at the end fails before the site is asked for anything.
  refuseToReplace();
  await tryAccess(dirname(resolve(out)), constants.W_OK).catch(unwritable);
  if (existsSync(out)) await tryAccess(out, constants.W_OK).catch(unwritable);
  const onPaths = noteOnPaths(readGiven(command, flags, first).destination);
  const notes = [...(onPaths ? [onPaths] : []), ...triedSettings(command, first, flags).notes];
  const startOf = (site: URL): Settings => readGiven(command, flags, site).given.settings;
  const found = await runTrial(command, flags, access, notes, tuneSite, startOf);

  // The file is read again, since its owner or another site's run may have changed it meanwhile.
  const { given, destination, notes: inherited } = readGiven(command, flags, new URL(found.home));
  const hidden = ({ patch, note }: Change): Change => ({ patch, note: access.hideIn(note) });
  const tuning = {
    kept: found.kept.map(hidden),
    refused: [...found.refused, ...originLeftOut(given)].map((note) => access.hideIn(note)),
    remedy: found.remedy && hidden(found.remedy),
  };
  const file = tunedFile(given, tuning);
  refuseToReplace();
  try {
    saveSettings(destination, file);
  } catch (error) {
    unwritable(error);
  }

  for (const note of inherited) complain(note);
  const lines = [...linesOf(tuning, given.settings), '', howToUse(destination)];
  process.stdout.write(
    flags.json ? `${JSON.stringify(tuning, null, 2)}\n` : `${lines.map(harmless).join('\n')}\n`,
  );
}

function linesOf({ kept, refused, remedy }: Tuning, settings: Settings): string[] {
  return [
    ...kept.flatMap(({ patch, note }) => [patchAsLine(settings, patch), `  ${note}`]),
    ...(kept.length === 0 && !remedy
      ? ['Nothing was faster than the settings as they were, and no page differs.']
      : []),
    ...refused.map((note) => `Left out. ${note}`),
    ...(remedy ? ['', `Yours to decide. ${remedy.note}`, ...linesToPaste(settings, remedy)] : []),
  ];
}
