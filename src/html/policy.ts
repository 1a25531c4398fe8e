/**
 * What every Content-Security-Policy of a page allows. A doubt counts as a refusal, and a
 * report-only policy as enforced, so that a rewrite never causes a violation report.
 * https://www.w3.org/TR/CSP3/
 */
import { unescape } from 'node:querystring';

type Kind = 'style' | 'script' | 'img' | 'font' | 'connect';
type Directives = Map<string, string[]>;

export class Policy {
  private readonly policies: Directives[];

  /** Each value may hold several policies, separated by commas. */
  constructor(
    values: string[],
    private readonly page: URL,
  ) {
    this.policies = values.flatMap((value) => value.split(',')).map(parse);
  }

  /** Whether an element with any text, and this nonce if any, is applied or run. */
  allowsInline(kind: Kind, nonce?: string): boolean {
    if (kind === 'script' && this.has('sandbox')) return false;
    return this.lists(kind).every(
      (sources) => hasNonce(sources, nonce) || allowsAllInline(kind, sources),
    );
  }

  /** A nonce cannot allow an attribute, but like a hash it voids 'unsafe-inline'. */
  allowsStyleAttribute(): boolean {
    return this.lists('style', 'attr').every((sources) => allowsAllInline('style', sources));
  }

  /** Whether a script of Hoistway's may be an attribute, and may write to the document. */
  allowsHandlers(): boolean {
    if (this.has('require-trusted-types-for')) return false;
    return this.lists('script', 'attr').every((sources) => allowsAllInline('script', sources));
  }

  /** Whether a script of Hoistway's may add one with this URL. */
  allowsAddedScript(url: URL): boolean {
    if (this.has('require-trusted-types-for')) return false;
    return this.allowsInline('script') && this.allowsScriptFile(url);
  }

  /** For an element without a nonce. Under 'strict-dynamic' no source in the list counts. */
  allowsScriptFile(url: URL): boolean {
    const sources = this.lists('script').flat();
    if (sources.some((source) => /^'strict-dynamic'$/i.test(source))) return false;
    return !this.has('sandbox') && this.allowsFile('script', url);
  }

  allowsSheet(url: URL, nonce?: string): boolean {
    return this.allowsFile('style', url, nonce);
  }

  allowsFile(kind: Kind, url: URL, nonce?: string): boolean {
    return this.lists(kind).every(
      (sources) => hasNonce(sources, nonce) || sources.some((source) => this.matches(source, url)),
    );
  }

  /** Whether a base element is sure to take effect. */
  allowsBase(url: URL): boolean {
    return this.policies.every(
      (policy) => policy.get('base-uri')?.some((source) => this.matches(source, url)) ?? true,
    );
  }

  private has(directive: string): boolean {
    return this.policies.some((policy) => policy.has(directive));
  }

  private lists(kind: Kind, place: 'elem' | 'attr' = 'elem'): string[][] {
    return this.policies.flatMap((policy) => {
      const general = policy.get(`${kind}-src`) ?? policy.get('default-src');
      const sources = policy.get(`${kind}-src-${place}`) ?? general;
      return sources ? [sources] : [];
    });
  }

  /** https://www.w3.org/TR/CSP3/#match-url-to-source-expression */
  private matches(source: string, url: URL): boolean {
    if (source === '*') return /^https?:$/.test(url.protocol);
    if (source.toLowerCase() === "'self'") {
      return url.host === this.page.host && schemeMatches(this.page.protocol, url);
    }
    if (/^[a-z][a-z\d+.-]*:$/i.test(source)) return schemeMatches(source, url);
    const parts = /^(?:([a-z][a-z\d+.-]*:)\/\/)?([*a-z\d.-]+)(?::(\*|\d+))?(\/.*)?$/i.exec(source);
    if (!parts) return false;
    const [, scheme = this.page.protocol, host = '', port, path = '/'] = parts;
    const actualPort = url.port || (url.protocol === 'https:' ? '443' : '80');
    return (
      schemeMatches(scheme, url) &&
      hostMatches(host.toLowerCase(), url.hostname) &&
      (port === undefined
        ? url.port === ''
        : port === '*' || Number(port) === Number(actualPort)) &&
      pathMatches(path, url.pathname)
    );
  }
}

function parse(serialized: string): Directives {
  const directives: Directives = new Map();
  for (const directive of serialized.split(';')) {
    const [name, ...sources] = directive.split(/[\t\n\f\r ]+/).filter(Boolean);
    // A browser ignores a directive that is not ASCII, and the second of one name.
    if (!name || /[^\0-\x7f]/.test(directive) || directives.has(name.toLowerCase())) continue;
    directives.set(name.toLowerCase(), sources);
  }
  return directives;
}

function allowsAllInline(kind: Kind, sources: string[]): boolean {
  const lower = sources.map((source) => source.toLowerCase());
  if (lower.some((source) => /^'(nonce|sha256|sha384|sha512)-/.test(source))) return false;
  if (kind === 'script' && lower.includes("'strict-dynamic'")) return false;
  return lower.includes("'unsafe-inline'");
}

function hasNonce(sources: string[], nonce: string | undefined): boolean {
  if (!nonce) return false;
  return sources.some((source) => /^'nonce-([\w+/-]+={0,2})'$/i.exec(source)?.[1] === nonce);
}

function schemeMatches(scheme: string, url: URL): boolean {
  const wanted = scheme.toLowerCase();
  return wanted === url.protocol || (wanted === 'http:' && url.protocol === 'https:');
}

function pathMatches(pattern: string, path: string): boolean {
  const [wanted = [], actual = []] = [pattern, path].map((text) =>
    text.split('/').map((part) => unescape(part)),
  );
  if (wanted.length > actual.length) return false;
  if (pattern.endsWith('/')) wanted.pop();
  else if (wanted.length < actual.length) return false;
  return wanted.every((part, index) => part === actual[index]);
}

/** Only a domain matches, never an IP address. */
function hostMatches(pattern: string, host: string): boolean {
  if (/^[\d.]+$|^\[/.test(host)) return false;
  if (pattern === '*') return true;
  return pattern.startsWith('*.') ? host.endsWith(pattern.slice(1)) : pattern === host;
}
