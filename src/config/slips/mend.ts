/** Looks for slips in a setting, by what its schema says that it holds. */
import type { Holds } from '../../settings/values.js';
import { listOf } from '../coerce.js';
import type { Assignment } from '../fields.js';
import { hostSlip } from './hosts.js';
import { headerSlip, nameSlip } from './names.js';
import { assetSlip, filePathSlip, pathPatternSlip } from './paths.js';
import type { FindSlip } from './slip.js';

export type Warn = (message: string) => void;

const finders: Record<Holds, FindSlip> = {
  header: headerSlip,
  cookie: nameSlip('cookie', false),
  'cookie of any value': nameSlip('cookie', true),
  parameter: nameSlip('parameter', false),
  'parameter of any value': nameSlip('parameter', true),
  host: hostSlip,
  'file path': filePathSlip,
  'path pattern': pathPatternSlip,
  asset: assetSlip,
  // The schema has these words in lower case, and refuses any other.
  word: (text) => {
    const word = text.trim().toLowerCase();
    return word !== text && /^[a-z]+$/.test(word) ? { meant: [word] } : undefined;
  },
};

/**
 * The assignment as it was meant. `accepts` tells whether the schema takes a value, because what
 * loads as it was written must not be refused for what it is replaced with.
 */
export function mend(
  given: Assignment,
  accepts: (value: unknown) => boolean,
  warn: Warn,
): Assignment {
  const { field, source, value, directory = '.' } = given;
  if (!field.holds) return given;
  const find = finders[field.holds];
  const isList = field.kind === 'list' || field.kind === 'paths';

  function mended(item: unknown): unknown[] {
    const slip = typeof item === 'string' && item ? find(item, directory) : undefined;
    if (typeof item !== 'string' || !slip) return [item];
    const tell = (cause: string): unknown[] => {
      // A cookie's value may be someone's session.
      const shown = /^(cookie|parameter)/.test(field.holds!) ? item.replace(/=.+/s, '=…') : item;
      warn(`${source}: ${field.name} ${isList ? 'has' : 'is'} ${JSON.stringify(shown)}. ${cause}`);
      return [item];
    };
    if ('cause' in slip) return tell(slip.cause);
    if (slip.meant.length === 0) return tell('It is blank, so it matches nothing.');
    const meant = slip.meant.flatMap((one) => (one === item ? one : mended(one)));
    if (accepts(isList ? meant : meant[0])) return meant;
    return tell(
      `It matches nothing as it is written, and ${meant.join(', ')} is not allowed there.`,
    );
  }

  const read = typeof value === 'string' ? (isList ? listOf : String)(value.trim()) : value;
  if (!isList) return { ...given, value: mended(read)[0] };
  if (!Array.isArray(read)) return given;
  const items = read.flatMap(mended);
  const isSame = items.length === read.length && items.every((item, at) => item === read[at]);
  return isSame ? given : { ...given, value: [...new Set(items)] };
}
