/** Gives each script and handler its facts: a file's from the cache, the others' by their text. */
import type { Loaded, Loader } from '../assets/loader.js';
import { decodeText } from '../html/encoding.js';
import { attribute } from '../html/page.js';
import type { Facts, Unread } from '../js/facts.js';
import { type Kind, readScript } from '../js/read.js';
import { wordsOf } from '../js/strings.js';
import { readOnThread } from '../js/thread.js';
import type { Plan } from '../plan/plan.js';
import { isFile, type Script } from '../plan/scripts/scripts.js';
import { cachedByText } from '../plan/text-cache.js';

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

export function loadScripts(plan: Plan, load: Loader): Promise<void>[] {
  const { page, settings } = plan;
  const waits: Promise<void>[] = [];
  let room = maxCharsAtOnce;

  function when<Found>(found: Found | Promise<Found>, use: (found: Found) => void): void {
    if (found instanceof Promise) waits.push(found.then(use));
    else use(found);
  }

  function read(text: string, kind: Kind): Read | Promise<Read> {
    if (text.length > settings.limits.scriptBytes) return 'script-too-large';
    const reading = readings[kind](text);
    if (reading.read) return reading.read;
    room -= text.length + charsPerReading;
    // Strings cut from the page would keep all of it alive.
    if (room >= 0) return (reading.read = readScript(structuredClone(text), kind));
    reading.read = readOnThread(text, kind).then((facts) => (reading.read = facts));
    // A thread's failure says nothing of the script.
    reading.read.catch(() => delete reading.read);
    return reading.read;
  }

  for (const script of plan.scripts) {
    const { element, url, timing, isModule } = script;
    const kind = isModule ? 'module' : 'classic';
    const source = page.source.slice(element.content.start, element.content.end);
    if (timing === 'legacy') continue;
    if (timing === 'data') {
      if (!notForScripts.test(attribute(element, 'type') ?? '')) script.facts = dataFacts(source);
    } else if (isFile(script)) {
      when(url ? load.load(kind, url, page.encoding) : 'fetch-failed', (file) => {
        accept(script, file);
        if (url && file === 'private') script.header = load.privateBy?.(kind, url, page.encoding);
      });
    } else if (element.context === 'foreign' && /[&<]/.test(source)) {
      // In SVG the text is markup, with character references and CDATA sections.
      script.unread = 'opaque';
    } else {
      const isAscii = !/[\x80-\xff]/.test(source);
      const text = isAscii ? source : decodeText(Buffer.from(source, 'latin1'), page.encoding);
      when(read(text, kind), (facts) => {
        if (typeof facts === 'string') script.unread = facts;
        else script.facts = facts;
      });
    }
  }
  for (const handler of plan.handlers) {
    when(read(handler.code, 'handler'), (facts) => {
      if (typeof facts !== 'string') handler.facts = facts;
    });
  }
  return waits;
}

function accept(script: Script, file: Loaded<'classic' | 'module'>): void {
  if (typeof file === 'string') script.unread = file;
  else Object.assign(script, { facts: file.facts, size: file.size });
}
