/** Results as plain text. */
import { describeBlockers } from '../../display/blockers.js';
import { describeFile, fileName, fileSource } from '../../display/sheet-table.js';
import { count, harmless, sheetAddress, size } from '../../display/wording.js';
import { pageReasons } from '../../reasons.js';
import {
  type CheckedPage,
  distinct,
  isChecked,
  isTimed,
  type LookedPage,
  type PageResult,
  type Results,
  verdictOf,
} from '../results.js';
import type { Explanation } from '../site/sites.js';
import { changesOf } from './changes.js';
import {
  addressIn,
  blockingCookiesOf,
  causeOf,
  describeImage,
  describeSpeed,
  gain,
  headline,
  mendIntroduction,
  overallSpeed,
  savingOn,
  storingOf,
  worseOf,
} from './summary.js';
import { worseIn } from './worse.js';

const maxShown = 5;

const clip = (text: string, length: number): string =>
  text.length > length ? `${text.slice(0, length - 1)}…` : text;

const joinLines = (lines: string[]): string => `${lines.map(harmless).join('\n')}\n`;

function columns(rows: string[][]): string[] {
  const widthOf = (column: number): number =>
    Math.max(...rows.map((row) => row[column]?.length ?? 0));
  return rows.map((row) =>
    row
      .map((cell, column) => cell.padEnd(widthOf(column)))
      .join('  ')
      .trimEnd(),
  );
}

/** What is known before anything is timed. */
export function printLooks({ pages, mend }: Results<LookedPage>): string {
  return joinLines([
    headline(pages),
    ...distinct(pages.filter(isChecked)).flatMap((page) =>
      differencesOf(page, addressIn(pages, page.url)),
    ),
    ...(mend ? ['', mendIntroduction(mend), '', ...mend.yaml.trimEnd().split('\n')] : []),
    '',
  ]);
}

export function printTimes({ pages }: Results): string {
  const rows = pages.map((page) => {
    const addresses = [
      ...(isChecked(page) && page.redirectedFrom ? [page.redirectedFrom] : []),
      page.url,
    ];
    const name = addresses.map((url) => clip(addressIn(pages, url), 40)).join(' → ');
    if (!isChecked(page)) return [name, 'unchecked'];
    if (!isTimed(page)) return [name, page.verdict];
    const [before, after] = [page.before.timing, page.after.timing];
    return [
      name,
      page.verdict,
      `${count(before.lcp)} → ${count(after.lcp)} ms`,
      `${before.blockingRequests} → ${after.blockingRequests}`,
      `${size(before.blockingCssBytes)} → ${size(after.blockingCssBytes)}`,
      page.speed.verdict === 'same' ? 'none' : describeSpeed(page.speed),
    ];
  });
  const sentence = gain(pages);
  return joinLines([
    ...columns([['Page', 'Look', 'LCP', 'Blocking', 'CSS before paint', 'Change'], ...rows]),
    ...distinct(pages.filter(isChecked)).flatMap((page) =>
      notesOn(page, addressIn(pages, page.url)),
    ),
    ...(sentence ? ['', sentence] : []),
    ...worseOf(pages),
  ]);
}

function notesOn(page: CheckedPage, name: string): string[] {
  const { reason, sheets } = page;
  const holds = isTimed(page) ? page.holds : [];
  const storing = storingOf(page);
  const failed = sheets.filter((sheet) => sheet.reason === 'fetch-failed').map(fileName);
  return [
    ...(reason ? ['', `${name} is not rewritten. ${pageReasons[reason]}`] : []),
    ...(isTimed(page) ? [] : ['', `${name} could not be timed. ${page.untimed}`]),
    ...(failed.length > 0
      ? ['', `${name} links sheets that Hoistway could not fetch: ${failed.join(', ')}`]
      : []),
    ...(storing ? ['', `${name} ${storing}`] : []),
    ...atMost(blockingCookiesOf(page), (line) => [`  ${clip(line, 400)}`]),
    ...(page.images?.length ? ['', `${name}: ${savingOn(page.images)}`] : []),
    ...(holds.length > 0 ? ['', `${name} still waits for:`] : []),
    ...atMost(holds, ({ what, why, advice }) => [`  ${what}`, `    ${why} ${advice}`.trimEnd()]),
  ];
}

function atMost<Item>(items: Item[], linesOf: (item: Item) => string[]): string[] {
  const more = items.length - maxShown;
  return [
    ...items.slice(0, maxShown).flatMap(linesOf),
    ...(more > 0 ? [`  and ${count(more)} more`] : []),
  ];
}

function differencesOf({ differences, causes }: LookedPage, name: string): string[] {
  return causes.flatMap((cause) => [
    '',
    `${name} is changed by ${causeOf(cause)}:`,
    ...atMost(
      changesOf(differences.filter(({ setting }) => setting === cause.setting)),
      ({ subject, what, values, where }) => {
        const told = values?.map((value) => clip(value, 120)).join(' → ');
        return [
          `  ${clip(subject, 120)}`,
          `    ${clip(what, 200)}${told ? `: ${told}` : ''}  (${where})`,
        ];
      },
    ),
    `  To avoid it, set  ${cause.setting}`,
  ]);
}

export function printExplanation(page: Explanation): string {
  const { url, reason, sheets, scripts, images = [], readableHosts } = page;
  const { origin } = new URL(url);
  const [verdict = '', ...causes] = describeBlockers(page);
  return joinLines([
    reason ? `${url} is not rewritten. ${pageReasons[reason]} (${reason})` : `${url} is rewritten.`,
    ...(!reason || reason === 'nothing-to-do'
      ? [verdict, ...causes.map((line) => `  ${line}`)]
      : []),
    ...(readableHosts
      ? [`It would help to set remote.enabled, for the files on ${readableHosts.join(', ')}.`]
      : []),
    ...(images.length > 0 ? [savingOn(images)] : []),
    ...[...sheets, ...scripts].flatMap((file) => [
      '',
      [fileName(file), size(file.bytes), fileSource(file, origin)].filter(Boolean).join('  '),
      `  ${describeFile(file)}${file.reason ? ` (${file.reason})` : ''}`,
    ]),
    ...images.flatMap((image) => [
      '',
      `${size(image.bytes)}  ${sheetAddress(image.url, origin)}`,
      `  ${describeImage(image)}`,
    ]),
  ]);
}

/** For programs: everything but the pictures. */
export function resultsAsJson({ pages, mend, notes }: Results): string {
  const plain = (page: PageResult): object => {
    if (!isChecked(page)) return page;
    const causes = page.causes.map((cause) => ({ ...cause, pictures: undefined }));
    if (!isTimed(page)) return { ...page, causes };
    return { ...page, causes, before: page.before.timing, after: page.after.timing };
  };
  const summary = { verdict: verdictOf(pages), speed: overallSpeed(pages), worse: worseIn(pages) };
  return `${JSON.stringify({ ...summary, pages: pages.map(plain), mend, notes }, null, 2)}\n`;
}
