/** Gives each script and handler its facts: a file's from the cache, the others' by their text. */
import { decodeSource } from '../../html/page-text.js';
import { attribute } from '../../html/page.js';
import type { Facts } from '../../js/facts.js';
import { type Kind, readScript } from '../../js/read.js';
import { wordsOf } from '../../js/strings.js';
import type { Scanned } from '../plan/gathered.js';
import { isFile, type ReadHandler, runsWhenParsed, type Script } from '../plan/scripts/scripts.js';
import { sourceOf } from '../plan/sheets/slot-css.js';
import { cachedByText } from '../plan/text-cache.js';
import { matchesIntegrity } from './integrity.js';
import { type Read, Readings } from './readings.js';
import type { Requests } from './requests.js';
import type { Open } from './slots.js';

const maxAliases = 100;

/** These are for search engines and the browser itself. */
const notForScripts = /^(application\/ld\+json|importmap|speculationrules)$/i;

const noCode = readScript('', 'classic') as Facts;
const dataFacts = cachedByText(256 * 1024, (text) => ({ ...noCode, words: wordsOf(text) }));

export class ScriptReader {
  private readonly readings = new Readings();

  constructor(
    private readonly scanned: Scanned,
    private readonly requests: Requests,
  ) {}

  read(scripts: Open<Script>[], handlers: Open<ReadHandler>[]): void {
    for (const script of scripts) {
      const { element, url, timing, isModule } = script;
      const kind = isModule ? 'module' : 'classic';
      if (timing === 'legacy') continue;
      if (timing === 'data') {
        if (!notForScripts.test(attribute(element, 'type') ?? ''))
          script.facts = dataFacts(sourceOf(this.scanned, script));
      } else if (url) {
        this.requests.ask(kind, url, (file, cause) => {
          if (typeof file === 'string') Object.assign(script, { unread: file, cause });
          else if (file.external && !matchesIntegrity(element, file.external.digests))
            script.unread = 'integrity';
          else Object.assign(script, { file, facts: file.facts, digest: file.digest });
        });
      } else if (isFile(script)) script.unread = 'fetch-failed';
      // In SVG the text is markup, with character references and CDATA sections.
      else if (element.context === 'foreign' && /[&<]/.test(sourceOf(this.scanned, script)))
        script.unread = 'opaque';
      else script.digest = this.judge(script, this.textOf(script), kind);
    }
    for (const handler of handlers) this.judge(handler, handler.code, 'handler');
  }

  /** Reads a script again where it uses an earlier script's alias, as `d` in `var d = document`. */
  async followAliases(scripts: Open<Script>[]): Promise<void> {
    const aliases = new Map<string, string>();
    for (const script of scripts.filter(runsWhenParsed)) {
      const { facts, file } = script;
      const used = [...aliases].filter(
        ([name]) => facts?.now.uses.has(name) && !facts.aliases.has(name),
      );
      if (used.length > 0) {
        const text = file ? file.text : this.textOf(script);
        if (text === undefined) Object.assign(script, { facts: undefined, unread: 'opaque' });
        else this.judge(script, used.map(([, statement]) => statement).join('') + text, 'classic');
        await this.requests.answered();
      }
      for (const alias of script.facts?.aliases ?? [])
        if (aliases.size < maxAliases) aliases.set(...alias);
    }
  }

  /** Returns the text's digest. */
  private judge(
    subject: { facts?: Facts; unread?: string },
    text: string,
    kind: Kind,
  ): string | undefined {
    const accept = (read: Read): void => {
      if (typeof read === 'string') Object.assign(subject, { facts: undefined, unread: read });
      else subject.facts = read;
    };
    if (text.length > this.scanned.settings.limits.scriptBytes)
      return void accept('script-too-large');
    const { digest, read } = this.readings.of(text, kind);
    this.requests.when(read instanceof Promise ? this.requests.inTime(read) : read, accept);
    return digest;
  }

  private textOf(script: Script): string {
    return decodeSource(sourceOf(this.scanned, script), this.scanned.page.encoding);
  }
}
