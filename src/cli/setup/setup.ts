/** `hoistway setup`: writes the files for one server into a folder, and says what to do with them. */
import { existsSync } from 'node:fs';
import { networkInterfaces } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Command } from 'commander';
import { loadSettings } from '../../config/load.js';
import type { Settings } from '../../config/schema.js';
import { badSetting } from '../../errors.js';
import { authority } from '../../http/authority.js';
import { apache } from './apache.js';
import { caddy } from './caddy.js';
import { readOrigin, readSites, type SetupFlags } from './flags.js';
import { type NewFile, writeFolder } from './folder.js';
import { nginx } from './nginx.js';
import { type Origin, type Plan, settingsName, type Site, unitName } from './plan.js';
import { starter } from './starter.js';
import { instructions } from './steps.js';
import { unit } from './unit.js';

type Options = Record<string, string | undefined>;

/** The settings that the flags give. Variables do not count, since the service would not have them. */
function settingsFrom({ origin, port, adminPort, host, adminHost, config }: Options): Settings {
  if (host ?? adminHost ?? config)
    throw badSetting(
      'setup takes no --host, --admin-host or --config. It writes new settings, in which both ports are on 127.0.0.1.',
    );
  if (origin === undefined)
    throw badSetting(
      "Give the address at which the site's own server will listen, as in --origin http://127.0.0.1:8000.",
    );
  // Many origins are on 8080 already.
  const fallbacks = { host: '127.0.0.1', port: /:8080\/?$/.test(origin) ? '8081' : undefined };
  return loadSettings({ flags: { origin, port, 'admin.port': adminPort }, fallbacks });
}

/** Settings from an earlier run hold what was tuned since, so they stay, and the fronts follow them. */
function keptSettings(file: string, options: Options): Settings | undefined {
  if (!existsSync(file)) return undefined;
  const kept = loadSettings({ file });
  for (const [flag, given, port] of [
    ['--port', options.port, kept.port],
    ['--admin-port', options.adminPort, kept.admin.port],
  ] as const) {
    if (given !== undefined && Number(given) !== port)
      throw badSetting(
        `${flag} is ${given}, but ${file} has ${port}, and is never replaced. Change that file first.`,
      );
  }
  return kept;
}

function refuseSharedPorts(settings: Settings, origin: Origin, sites: Site[]): void {
  const taken = new Map([80, ...sites.map(({ port }) => port)].map((port) => [port, 'the front']));
  const wanted: [string, number][] = [
    ['--port', settings.port],
    ['--admin-port', settings.admin.port],
  ];
  if (origin.isLoopback) wanted.unshift(['--origin', origin.port]);
  for (const [flag, port] of wanted) {
    if (port === 0)
      throw badSetting(`${flag} needs a fixed port, since the front's files name it.`);
    if (taken.has(port))
      throw badSetting(`${flag} has port ${port}, which ${taken.get(port)} has. Choose another.`);
    taken.set(port, flag);
  }
}

function addressOf({ host, port }: { host: string; port: number }): string {
  return authority(host === '0.0.0.0' || host === '::' ? '127.0.0.1' : host, port);
}

export function setup(flags: SetupFlags, command: Command): void {
  const options = command.optsWithGlobals<Options>();
  const folder = resolve(flags.to);
  const front = { nginx, apache, caddy }[flags.front];
  const given = settingsFrom(options);
  const [origin, sites] = [readOrigin(given.origin), readSites(flags, front)];
  const kept = keptSettings(join(folder, settingsName), options);
  const settings = kept ?? given;
  refuseSharedPorts(settings, origin, sites);

  const addresses = Object.values(networkInterfaces()).flat();
  const plan: Plan = {
    front,
    origin,
    sites,
    proxy: addressOf(settings),
    admin: addressOf(settings.admin),
    hasIpv6: addresses.some((address) => address?.family === 'IPv6'),
  };
  const main = fileURLToPath(new URL('../main.js', import.meta.url));
  const files: NewFile[] = [
    { name: unitName, text: unit({ node: process.execPath, main }) },
    { name: settingsName, text: starter(plan, settings), isSecret: true, isOwners: true },
    ...sites.map(({ name }) => ({
      name: join(name, front.rules.name),
      text: front.rules.text,
      isOwners: true,
    })),
    ...sites.flatMap((site) =>
      Object.entries(front.files(site, plan)).map(([name, text]) => ({
        name: join(site.name, name),
        text,
      })),
    ),
  ];
  const written = writeFolder(folder, files, flags.force ?? false);
  const summary = [
    written.length > 0 ? `Wrote these files in ${folder}:` : `${folder} has these files already.`,
    ...written.map((name) => `  ${name}`),
    ...(kept ? [`The ${settingsName} that was there is kept.`] : []),
  ];
  process.stdout.write(`${summary.join('\n')}\n\n${instructions(plan, folder, kept)}`);
}
