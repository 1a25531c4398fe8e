#!/usr/bin/env node
import { Command, CommanderError, InvalidArgumentError, Option } from 'commander';
import { description, version } from '../admin/version.js';
import { readSources } from '../config/load.js';
import { printSettings } from '../config/print.js';
import { HoistwayError } from '../errors.js';
import type { CheckFlags, ExplainFlags } from './check.js';
import { complain } from './complain.js';
import { addSettingFlags, settingsOf, sourcesOf } from './flags.js';
import { keepHeapSmall } from './heap.js';
import type { PurgeFlags } from './purge.js';
import type { SetupFlags } from './setup/flags.js';
import type { StatusFlags } from './status.js';
import type { TuneFlags } from './tune.js';

const EPILOGUE = `
Examples:
  hoistway check https://www.example.com/ --report report.html
  hoistway setup --front nginx --origin http://127.0.0.1:8000 \\
    --site www.example.com --to /etc/hoistway
  hoistway --origin http://127.0.0.1:8000

Every setting is also a variable (hoist.order is HOISTWAY_HOIST_ORDER) and a key
in the file. Flags win over variables, and variables over the file.`;

const SITE_HELP = `
It takes --config <file>, and the variables, as the server does. With
--origin <url> the pages are fetched from that server, under the site's name.`;

const ADMIN_HELP = `
It takes the admin port and token from --config <file> and the variables, as
the server does.`;

const SETUP_HELP = `
It needs --origin <url>, the address at which the site's own server will listen,
such as http://127.0.0.1:8000. --port and --admin-port choose Hoistway's ports.`;

/** For `check`, 1 means a difference, so a failure needs a status of its own. */
const cannotCheck = 2;
let failureStatus = 1;

function pageCount(text: string): number {
  if (/^[1-9]\d*$/.test(text)) return Number(text);
  throw new InvalidArgumentError('It must be a whole number from 1 up');
}

const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

function siteCommand(name: string): Command {
  return program
    .command(name)
    .option('--user <name:password>', 'Basic authentication for the site')
    .option('--header <line>', 'a "Name: value" to send to the site; repeatable', collect)
    .option('--cookie <name=value>', 'a cookie that the visitor has; repeatable', collect);
}

function trialCommand(name: string): Command {
  return siteCommand(name)
    .option('--sitemap', "add pages of each kind from the site's sitemap")
    .option('--limit <pages>', 'the most pages that --sitemap makes it', pageCount, 10)
    .option('--click <selector>', 'also click this element; repeatable, in order', collect)
    .option('--json', 'print the results as JSON')
    .option('--browser <file>', "Chromium's, Chrome's or Edge's executable")
    .option('--block-other-hosts', 'load nothing from other hosts, such as analytics and ads')
    .option('--hooks', 'run the hooks that the settings name');
}

const program = new Command('hoistway')
  .description(description)
  .version(version)
  .exitOverride()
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
  const sources = sourcesOf(program);
  const reading = readSources(sources);
  keepHeapSmall();
  // Loaded last, so that help and a wrong setting answer at once.
  const { serve } = await import('./serve.js');
  await serve(sources, reading);
});

program
  .command('setup')
  .description('write the service, the front and the settings for one server, and say what to do')
  .addOption(
    new Option('--front <server>', 'the web server that ends TLS')
      .choices(['nginx', 'apache', 'caddy'])
      .makeOptionMandatory(),
  )
  .requiredOption('--site <host,...>', "a site's names, the main one first; repeatable", collect)
  .requiredOption('--to <folder>', 'where to write the files, such as /etc/hoistway')
  .option('--certificate <file>', "the sites' certificate (default: Certbot's, or Caddy's own)")
  .option('--key <file>', "that certificate's private key")
  .option('--force', 'replace files that differ, but never the settings or your rules')
  .addHelpText('after', SETUP_HELP)
  .action(async (flags: SetupFlags, command: Command) => {
    (await import('./setup/setup.js')).setup(flags, command);
  });

program
  .command('config')
  .description('check the settings, and print the effective ones without secrets')
  .configureHelp({ showGlobalOptions: true })
  .action(async (_options, command: Command) => {
    const settings = settingsOf(command);
    await (
      await import('../rewrite/block-styles/load.js')
    ).loadBlockStyles(settings.blockStyles, complain);
    await (await import('../proxy/hooks/load.js')).loadHooks(settings.hooks.modules, {});
    process.stdout.write(printSettings(settings));
  });

program
  .command('status')
  .description("show each site's state in a running Hoistway, and the changes that would gain most")
  .option('--site <host>', 'show only the site of this host')
  .addHelpText('after', ADMIN_HELP)
  .action(async (flags: StatusFlags, command: Command) => {
    await (await import('./status.js')).status(flags, command);
  });

program
  .command('purge')
  .description('make a running Hoistway forget pages and files; with no argument, all of them')
  .argument('[url...]', 'stored pages, by URL or path')
  .option('--prefix <start>', 'pages and files whose URL or path starts so; repeatable', collect)
  .option('--site <host>', 'all pages and files of a host; repeatable', collect)
  .addHelpText('after', ADMIN_HELP)
  .action(async (urls: string[], flags: PurgeFlags, command: Command) => {
    await (await import('./purge.js')).purge(urls, flags, command);
  });

trialCommand('check')
  .description('compare pages with and without Hoistway in a browser, and measure the gain')
  .argument('<url...>', 'pages of a live site')
  .option('--report <file>', 'write the results as one HTML file')
  .addHelpText(
    'after',
    `${SITE_HELP}\n\nExit status: 0 the same, 1 a difference, 2 could not check.`,
  )
  .action(async (urls: string[], flags: CheckFlags, command: Command) => {
    await (await import('./check.js')).check(urls, flags, command);
  });

trialCommand('tune')
  .description(
    'try bolder settings on a live site, and write those that are faster and change nothing',
  )
  .argument('<url...>', 'pages of one site')
  .option('--out <file>', 'the settings file to write', 'hoistway.yaml')
  .option('--force', 'replace that file if it exists')
  .addHelpText('after', SITE_HELP)
  .action(async (urls: string[], flags: TuneFlags, command: Command) => {
    await (await import('./tune.js')).tune(urls, flags, command);
  });

siteCommand('explain')
  .description('list what is done to each stylesheet and script of a page, or why nothing is')
  .argument('<url>', 'a page of a live site')
  .option('--json', 'print the list as JSON')
  .addHelpText('after', SITE_HELP)
  .action(async (url: string, flags: ExplainFlags, command: Command) => {
    await (await import('./check.js')).explain(url, flags, command);
  });

program.hook('preSubcommand', (_program, command) => {
  if (['check', 'tune', 'explain'].includes(command.name())) failureStatus = cannotCheck;
});

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof HoistwayError) complain(error.message);
  else if (!(error instanceof CommanderError)) console.error(error);
  process.exitCode = error instanceof CommanderError && error.exitCode === 0 ? 0 : failureStatus;
}
