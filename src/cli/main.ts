#!/usr/bin/env node
import { createRequire } from 'node:module';
import { Command } from 'commander';
import { printSettings } from '../config/print.js';
import { HoistwayError } from '../errors.js';
import { addSettingFlags, settingsOf } from './flags.js';

const { version, description } = createRequire(import.meta.url)('../../package.json') as {
  version: string;
  description: string;
};

const EPILOGUE = `
Example:
  hoistway --origin http://127.0.0.1:8000

Every setting is also a variable (hoist.order is HOISTWAY_HOIST_ORDER) and a key
in the file. Flags win over variables, and variables over the file.`;

function complain(message: string): void {
  process.stderr.write(`hoistway: ${message}\n`);
}

const program = new Command('hoistway')
  .description(description)
  .version(version)
  .addHelpText('after', EPILOGUE)
  .configureOutput({
    outputError: (text) => {
      const line = text
        .replace(/^error: /, '')
        // The value of an unknown flag may be a secret, as in --admin-token=….
        .replace(/^(unknown option '[^=\n]*)=.*'/, "$1'")
        .trim()
        .replaceAll('\n', ' ');
      complain(`${line.replace(/\.$/, '')}. See hoistway --help.`);
    },
  });

addSettingFlags(program).action(async () => {
  const settings = settingsOf(program);
  // Loaded last, so that help and a wrong setting answer at once.
  const { serve } = await import('./serve.js');
  await serve(settings);
});

program
  .command('config')
  .description('check the settings, and print the effective ones without secrets')
  .configureHelp({ showGlobalOptions: true })
  .action((_options, command: Command) => {
    process.stdout.write(printSettings(settingsOf(command)));
  });

try {
  await program.parseAsync();
} catch (error) {
  if (!(error instanceof HoistwayError)) throw error;
  complain(error.message);
  process.exitCode = 1;
}
