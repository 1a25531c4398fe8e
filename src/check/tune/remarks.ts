/** The comments in which `tune` says what it left out, and what it leaves to the owner. */
import type { Settings } from '../../config/schema.js';
import { harmless } from '../../display/wording.js';
import { patchAsLine } from '../compare/patch.js';
import type { Change, Tuning } from './tuning.js';

/** `indent` goes before each line but the first of a paragraph. */
export const commentOf = (paragraphs: string[], indent = ''): string =>
  paragraphs
    .flatMap((paragraph) =>
      (
        harmless(paragraph)
          .replace(/[\u2028\u2029]/g, ' ')
          .match(/\S.{0,94}(?=\s|$)|\S+/g) ?? []
      ).map((line, index) => ` ${index > 0 ? indent : ''}${line}`),
    )
    .join('\n');

/** A line for each of its settings, with lists whole, so that they can be pasted as they are. */
export function linesToPaste(settings: Settings, { patch }: Change): string[] {
  return Object.entries(patch).map(([name, value]) => patchAsLine(settings, { [name]: value }));
}

export const lackOfOrigin =
  'Start Hoistway with --origin, or add the address of your web server here as origin.';

/** Each names its host, so that a later run replaces only those of the site that it measured. */
export function remarksOn(
  host: string,
  settings: Settings,
  { refused, remedy }: Tuning,
  isWritten: (name: string) => boolean,
): string {
  const replaced = Object.keys(remedy?.patch ?? {}).filter(isWritten);
  const instead =
    replaced.length > 0 ? ` To use it, also remove ${replaced.join(' and ')} above.` : '';
  const paragraphs = [
    ...refused.map((note) => `Left out for ${host}. ${note}`),
    ...(remedy ? [`Yours to decide for ${host}. ${remedy.note}${instead}`] : []),
  ];
  const lines = remedy ? linesToPaste(settings, remedy).map((line) => ` ${line}`) : [];
  return [commentOf(paragraphs, '  '), ...lines].filter(Boolean).join('\n');
}

/** It works on the text, because a parser ties a comment to whichever node is near. */
export function withoutRemarksOn(host: string, text: string): string {
  const remark =
    /^ *# (?:Left out|(Yours to decide)) for (\S+)\. .*\n?(?: *# {3}\S.*\n?)*((?: *# pageCache\.\w+: .*\n?)*)/gm;
  return text
    .replaceAll('\r\n', '\n')
    .replace(`# ${lackOfOrigin}\n`, '')
    .replace(remark, (whole, isRemedy: string | undefined, named: string, settings: string) =>
      named !== host ? whole : isRemedy ? '' : settings,
    );
}
