/** What the owner has to do with the written files, and how to undo it. */
import { existsSync } from 'node:fs';
import type { Settings } from '../../config/schema.js';
import { wrapped } from '../../display/wording.js';
import { settingsOfSite, siteEntryFor } from '../../settings/sites.js';
import {
  home,
  namesOf,
  placeOf,
  type Plan,
  settingsName,
  type Step,
  unitName,
  urlOf,
} from './plan.js';
import { entryOf } from './starter.js';
import { cacheFolder, user } from './unit.js';

const columns = 95;
const settingsFile = `${home}/${settingsName}`;

const shellWord = (text: string): string =>
  /^[\w/.@%+-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;

function printed(title: string, steps: Step[]): string {
  const numbered = steps.map(({ text, lines }, index) => {
    const number = `${index + 1}. `;
    const indent = ' '.repeat(number.length);
    // YAML has an indent of its own, which has to be pasted as it is.
    const indented = lines.map((line) => (line.startsWith(' ') ? line : `${indent}  ${line}`));
    return [...wrapped(text, number, columns), ...indented].join('\n');
  });
  return [title, ...numbered].join('\n\n');
}

/** The entries that settings from an earlier run lack for these sites. */
function missingEntries({ sites, origin }: Plan, kept: Settings): string[] {
  return sites.flatMap((site) => {
    const isServed = namesOf(site).every((name) => {
      const entry = siteEntryFor(kept, name);
      return entry && settingsOfSite(kept, entry).origin === origin.url;
    });
    return isServed ? [] : entryOf(site, kept.origin === origin.url ? undefined : origin.url);
  });
}

function starting(plan: Plan, folder: string, kept: Settings | undefined): Step[] {
  const entries = kept ? missingEntries(plan, kept) : [];
  const written = [unitName, settingsName, ...plan.sites.map(({ name }) => name)];
  const copying = [
    `sudo install -d ${home}`,
    `(cd ${shellWord(folder)} && sudo cp -Ri --preserve=mode ${written.join(' ')} ${home})`,
  ];
  const start = {
    text: `Start Hoistway. No visitor reaches it yet.${folder === home ? '' : ` If cp asks about ${settingsName} or a rules file, answer no.`}`,
    lines: [
      ...(folder === home ? [] : copying),
      `id ${user} >/dev/null 2>&1 || sudo useradd --system --shell /usr/sbin/nologin ${user}`,
      `sudo chown ${user} ${settingsFile}`,
      `sudo systemctl enable --now ${home}/${unitName}`,
    ],
  };
  if (entries.length === 0) return [start];
  return [
    start,
    { text: `Make "sites" in ${settingsFile} have these entries:`, lines: entries },
    { text: 'Have Hoistway read them.', lines: ['sudo systemctl reload hoistway'] },
  ];
}

function certificates({ sites }: Plan): Step[] {
  const paths = sites.flatMap(({ tls }) => (tls ? [tls.certificate, tls.key] : []));
  const missing = [...new Set(paths)].filter((path) => !existsSync(path));
  if (missing.length === 0) return [];
  const text =
    "These files were not found. If the site's certificate is elsewhere, run this command again with --certificate FILE --key FILE --force.";
  return [{ text, lines: missing }];
}

/** `folder` is absolute. `kept` has the settings that were in it already. */
export function instructions(plan: Plan, folder: string, kept: Settings | undefined): string {
  const { front, sites } = plan;
  const config = `--config ${settingsFile}`;
  const moves = sites.flatMap((site) => front.moveOrigin(site, plan));
  const install = printed('To go live:', [
    ...certificates(plan),
    ...starting(plan, folder, kept),
    {
      text: `Some rules, above all those on who gets in, no longer work where they stand. For each line that this lists, do as ${placeOf(sites[0]!, front.rules.name)} says. Each site has such a file.`,
      lines: [front.findRules],
    },
    // A step that is the same for every site is given once.
    ...new Map(moves.map((step) => [JSON.stringify(step), step])).values(),
    {
      text: `Put the front in place. It answers only for ${sites.flatMap(namesOf).join(', ')}: if a site has more names, first run this command again with --site NAME,NAME --force. The last command should show "rewritten".`,
      lines: [
        ...front.link(sites),
        `${front.reload} && sleep 1`,
        ...sites.map((site) => `curl -so /dev/null -D - ${urlOf(site)} | grep -i x-hoistway`),
      ],
    },
    {
      text: 'Turn on what makes the site faster. Later, "status" says what to do next.',
      lines: [
        ...sites.map(
          (site) =>
            `sudo hoistway tune ${urlOf(site)} --sitemap ${config} --out ${settingsFile} --force`,
        ),
        'sudo systemctl restart hoistway',
        `sudo hoistway status ${config}`,
      ],
    },
  ]);
  const undo = printed('To undo it:', [
    {
      text: `Take back your edits of ${front.name}'s files, and remove the front.`,
      lines: [...front.unlink(sites), front.reload],
    },
    {
      text: 'Once no other site uses Hoistway, remove it.',
      lines: [
        'sudo systemctl disable --now hoistway',
        `sudo userdel ${user}`,
        `sudo rm -r ${home} ${cacheFolder}`,
      ],
    },
  ]);
  return `${install}\n\n${undo}\n`;
}
