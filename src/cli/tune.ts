/** The command `tune`. */
import { existsSync } from 'node:fs';
import { constants, stat, access as tryAccess, writeFile } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import type { Command } from 'commander';
import { Access } from '../check/access.js';
import { patchAsLine } from '../check/compare/patch.js';
import { cannotCheck } from '../check/refusals.js';
import { linesToPaste, originLeftOut, tunedFile } from '../check/tune/file.js';
import { tuneSite } from '../check/tune/tune.js';
import type { Change } from '../check/tune/tuning.js';
import { fields } from '../config/fields.js';
import { readText } from '../config/file.js';
import { FILE_VARIABLE } from '../config/variables.js';
import { harmless } from '../display/wording.js';
import { hasHost, valueAt } from '../settings/sites.js';
import { complain } from './complain.js';
import { settingsOf } from './flags.js';
import { runTrial, type TrialFlags, triedSettings } from './trial.js';

export interface TuneFlags extends TrialFlags {
  out: string;
  force?: boolean;
  json?: boolean;
}

export async function tune(addresses: string[], flags: TuneFlags, command: Command): Promise<void> {
  const access = new Access(addresses, flags);
  const [first] = access.urls as [URL];
  const { out, force } = flags;
  const { config = process.env[FILE_VARIABLE]?.trim(), origin } =
    command.optsWithGlobals<Record<string, string | undefined>>();
  const unwritable = (error: Error): never => {
    throw cannotCheck(`Cannot write ${out}: ${error.message}.`);
  };

  // What would fail at the end fails before the site is asked for anything.
  if (existsSync(out) && !force)
    throw cannotCheck(`${out} exists. Name another file with --out, or replace it with --force.`);
  await tryAccess(dirname(resolve(out)), constants.W_OK).catch(unwritable);
  const top = settingsOf(command, { origin: first.origin });
  const text = config ? readText(config) : '';
  const hasPaths = [...fields.values()].some(
    ({ name, kind }) => kind.startsWith('path') && [valueAt(top, name)].flat().some(Boolean),
  );
  if (config && hasPaths && dirname(resolve(config)) !== dirname(resolve(out)))
    complain(`Any relative path in ${config} will be read from the folder of ${out}.`);

  const { notes } = triedSettings(command, first, flags);
  const found = await runTrial(command, flags, access, notes, tuneSite);
  const home = new URL(found.home);
  const { host } = home;
  const { settings } = triedSettings(command, home, flags);
  const site = top.sites?.findIndex(({ hosts }) => hasHost(hosts, host)) ?? -1;
  const given = { text, settings, host, site, origin: origin && top.origin };
  const hidden = ({ patch, note }: Change): Change => ({ patch, note: access.hideIn(note) });
  const remedy = found.remedy && hidden(found.remedy);
  const tuning = {
    kept: found.kept.map(hidden),
    refused: [...found.refused, ...originLeftOut(given)].map((note) => access.hideIn(note)),
    remedy,
  };

  const file = tunedFile(given, tuning);
  // The given file's secrets are in it too.
  const mode = config ? (await stat(config)).mode : undefined;
  await writeFile(out, file, { flag: force ? 'w' : 'wx', mode }).catch(unwritable);

  const lines = [
    ...tuning.kept.flatMap(({ patch, note }) => [patchAsLine(settings, patch), `  ${note}`]),
    ...(tuning.kept.length === 0 && !remedy
      ? ['Nothing was faster than the settings as they were, and no page differs.']
      : []),
    ...tuning.refused.map((note) => `Left out. ${note}`),
    ...(remedy ? ['', `Yours to decide. ${remedy.note}`, ...linesToPaste(settings, remedy)] : []),
    '',
    `The settings are in ${out}. Start Hoistway with --config ${out}, or send it SIGHUP.`,
  ];
  process.stdout.write(
    flags.json ? `${JSON.stringify(tuning, null, 2)}\n` : `${lines.map(harmless).join('\n')}\n`,
  );
}
