import { Option, type Command } from 'commander';
import { fields } from '../config/fields.js';
import { flagOf, readSources, type Sources } from '../config/load.js';
import type { Settings } from '../config/schema.js';
import { complain } from './complain.js';

/** The settings that are typed often enough to have a flag. */
const FLAGS = [
  { name: 'origin', value: 'url', help: 'the site to stand in front of' },
  { name: 'host', value: 'address', help: 'the address to listen on' },
  { name: 'port', value: 'number', help: 'the port for visitors' },
  { name: 'admin.host', value: 'address', help: 'the address of the admin port' },
  { name: 'admin.port', value: 'number', help: 'the port for health checks' },
].map(({ name, value, help }) => {
  // Shown but not given to commander, whose default would outrank variables and the file.
  const preset = fields.get(name)?.default as string | number | undefined;
  const description = preset === undefined ? help : `${help} (default: ${preset})`;
  return { name, option: new Option(`${flagOf(name)} <${value}>`, description) };
});

export function addSettingFlags(command: Command): Command {
  for (const { option } of FLAGS) command.addOption(option);
  return command.option('--config <file>', 'a YAML or JSON file of settings');
}

/** What a parsed command line gives, with the variables and the file beneath it. */
export function sourcesOf(command: Command): Sources {
  const options = command.optsWithGlobals<Record<string, string | undefined>>();
  return {
    flags: {
      ...Object.fromEntries(
        FLAGS.map(({ name, option }) => [name, options[option.attributeName()]]),
      ),
      'check.browser': options.browser,
    },
    environment: { ...process.env },
    file: options.config,
  };
}

/** A command may read its settings once for each site that it tries. */
const told = new Set<string>();

/** The settings for a command other than the server, with their warnings on standard error. */
export function settingsOf(command: Command, fallbacks?: Sources['fallbacks']): Settings {
  const { settings, warnings } = readSources({ ...sourcesOf(command), fallbacks });
  for (const warning of warnings) {
    if (!told.has(warning)) complain(warning);
    told.add(warning);
  }
  return settings;
}
