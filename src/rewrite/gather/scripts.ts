/** Gives each script and handler its facts: a file's from the cache, the others' by their text. */
import { decodeText } from '../../html/encoding.js';
import { attribute } from '../../html/page.js';
import type { Facts, Unread } from '../../js/facts.js';
import { type Kind, readScript } from '../../js/read.js';
import { wordsOf } from '../../js/strings.js';
import { readOnThread } from '../../js/thread.js';
import type { Scanned } from '../../plan/gathered.js';
import { isFile, type ReadHandler, type Script } from '../../plan/scripts/scripts.js';
import { cachedByText } from '../../plan/text-cache.js';
import type { Requests } from './requests.js';
import type { Open } from './slots.js';

/** A page may have this much read on the main thread. Each reading counts for some more. */
const [maxCharsAtOnce, charsPerReading] = [24_000, 100];
const cacheChars = 1024 * 1024;

/** These are for search engines and the browser itself. */
const notForScripts = /^(application\/ld\+json|importmap|speculationrules)$/i;

type Read = Facts | Unread;
type Reading = { read?: Read | Promise<Read> };

const readings = {
  classic: cachedByText<Reading>(cacheChars, () => ({})),
  module: cachedByText<Reading>(cacheChars / 8, () => ({})),
  handler: cachedByText<Reading>(cacheChars / 8, () => ({})),
};

const noCode = readScript('', 'classic') as Facts;
const dataFacts = cachedByText(cacheChars / 4, (text) => ({ ...noCode, words: wordsOf(text) }));

export function loadScripts(
  { page, settings }: Scanned,
  scripts: Open<Script>[],
  handlers: Open<ReadHandler>[],
  requests: Requests,
): void {
  let room = maxCharsAtOnce;

  function read(text: string, kind: Kind): Read | Promise<Read> {
    if (text.length > settings.limits.scriptBytes) return 'script-too-large';
    const reading = readings[kind](text);
    if (reading.read) return reading.read;
    room -= text.length + charsPerReading;
    // Strings cut from the page would keep all of it alive.
    if (room >= 0) return (reading.read = readScript(structuredClone(text), kind));
    return (reading.read = readOnThread(text, kind).then((facts) => (reading.read = facts)));
  }

  for (const script of scripts) {
    const { element, url, timing, isModule } = script;
    const kind = isModule ? 'module' : 'classic';
    const source = page.source.slice(element.content.start, element.content.end);
    if (timing === 'legacy') continue;
    if (timing === 'data') {
      if (!notForScripts.test(attribute(element, 'type') ?? '')) script.facts = dataFacts(source);
    } else if (isFile(script)) {
      if (!url) script.unread = 'fetch-failed';
      else
        requests.ask(kind, url, (file, cause) => {
          if (typeof file === 'string') Object.assign(script, { unread: file, cause });
          else Object.assign(script, { facts: file.facts, size: file.size });
        });
    } else if (element.context === 'foreign' && /[&<]/.test(source)) {
      // In SVG the text is markup, with character references and CDATA sections.
      script.unread = 'opaque';
    } else {
      const isAscii = !/[\x80-\xff]/.test(source);
      const text = isAscii ? source : decodeText(Buffer.from(source, 'latin1'), page.encoding);
      requests.when(read(text, kind), (facts) => {
        if (typeof facts === 'string') script.unread = facts;
        else script.facts = facts;
      });
    }
  }
  for (const handler of handlers) {
    requests.when(read(handler.code, 'handler'), (facts) => {
      if (typeof facts !== 'string') handler.facts = facts;
    });
  }
}
