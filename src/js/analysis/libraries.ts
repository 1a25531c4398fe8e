/**
 * jQuery, jQuery Migrate and Underscore are too dynamic to judge, and change nothing in the page as
 * they load. Each is known by the text of its main function. The rest of its file is judged as usual.
 */
import { digestOf } from '../../digest.js';
import { Routine, unknown } from './flow.js';
import { releases } from './library-releases.js';

const [minLength, maxLength] = [5000, 400_000];

/** White space is left out, since line ends change in transfer. */
export function fingerprint(text: string): string {
  return digestOf(text.replace(/\s+/g, '')).slice(0, 16);
}

/** What the function between the offsets does, if it is a known release. */
export function libraryIn(source: string, start: number, end: number): Routine | undefined {
  if (end - start < minLength || end - start > maxLength) return undefined;
  const text = source.slice(start, end);
  const release = /jquery|JQMIGRATE|debounce/i.test(text)
    ? releases.get(fingerprint(text))
    : undefined;
  if (!release) return undefined;
  const routine = new Routine();
  routine.defines.push(...(release.startsWith('underscore@') ? ['_'] : ['jQuery', '$']));
  routine.result.values.add(unknown);
  // Before version 3, handlers for `ready` ran inside its own listener.
  if (/^jquery@[12]\./.test(release)) routine.defines.push('@DOMContentLoaded');
  return routine;
}
