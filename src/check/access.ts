/** What opens a guarded site: given headers, cookies and passwords, and the hosts that get them. */
import { type IncomingHttpHeaders, validateHeaderName, validateHeaderValue } from 'node:http';
import { unescape } from 'node:querystring';
import { endToEnd } from '../http/headers.js';
import { cannotCheck, typedAddress } from './refusals.js';

export interface AccessFlags {
  header?: string[];
  cookie?: string[];
  user?: string;
}

export type Cookies = Map<string, string>;

/** All that one site is given. */
export interface Pass {
  headers: Record<string, string>;
  cookies: Cookies;
}

/** A shorter value, such as "1" or "true", is in any text. */
const minSecretLength = 5;
/**
 * The fields of a result that can hold a site's own words, and the part of each that can. An
 * address has to stay one, and settings have to stay valid.
 */
const siteText: [field: RegExp, part: RegExp][] = [
  [/^(url|redirectedFrom)$/, /(?<=^https?:\/\/[^/]*)\/.*|^(?!https?:\/\/).*/gs],
  [/^(yaml|setting)$/, /(?<=\[|^ *- ).*/gm],
  [/^(cause|untimed|message|label|path|expected|actual|id|handle|what|header|moment)$/, /.+/gs],
  [/^(name|remedy|advice)$/, /.+/gs],
  // The items of a list, of which a step names its element.
  [/^\d+$/, /(?<=^(?:after a click on|over) ).+/gs],
];

export class Access {
  /** The addresses given, without their passwords. */
  readonly urls: URL[];
  readonly #passes = new Map<string, Pass>();
  readonly #secrets = new Set<string>();

  /** No error repeats a value. */
  constructor(addresses: string[], { header = [], cookie = [], user }: AccessFlags = {}) {
    const given = header.map(readHeader);
    const lines = [
      ...cookie,
      ...given.flatMap(([name, value]) => (name === 'cookie' ? value : [])),
    ];
    if (lines.some((line) => !/^( *[!-:<>-~]+=[ -:<-~]*(;|$))+ *$/.test(line))) {
      throw cannotCheck('A cookie must be given as name=value, in ASCII, with ; between several.');
    }
    if (user?.includes(':') === false) throw cannotCheck('--user must be given as name:password.');
    const cookies = readCookies(lines.join(';'));
    const headers = Object.fromEntries(given.filter(([name]) => name !== 'cookie'));
    for (const value of [...cookies.values(), ...Object.values(headers)]) {
      this.#keepSecret(value, value.replace(/^\S+ /, ''));
    }

    this.urls = addresses.map((address) => {
      const url = typedAddress(address);
      const own = url.username || url.password ? unescape(`${url.username}:${url.password}`) : '';
      url.username = url.password = '';
      const login = own || user;
      const token = login && Buffer.from(login).toString('base64');
      if (token) this.#keepSecret(token, login.slice(login.indexOf(':') + 1));
      if (own || !this.#passes.has(url.origin)) {
        const basic = token && { authorization: `Basic ${token}` };
        this.#passes.set(url.origin, { headers: { ...headers, ...basic }, cookies });
      }
      return url;
    });
    // A cookie often holds the site's address, which every line of the output names.
    for (const secret of this.#secrets) {
      if (this.urls.some(({ href }) => href.includes(secret))) this.#secrets.delete(secret);
    }
  }

  /** Only a site that was named has one, also where it redirects from HTTP to HTTPS. */
  passFor({ origin, host, port }: URL): Pass | undefined {
    return this.#passes.get(origin) ?? (port ? undefined : this.#passes.get(`http://${host}`));
  }

  /** A site can repeat a secret in a URL or an error. */
  hideIn(text: string): string {
    const secrets = [...this.#secrets].sort((a, b) => b.length - a.length);
    return secrets.reduce((rest, secret) => rest.replaceAll(secret, 'hidden'), text);
  }

  hideInAll<Result extends object>(result: Result): Result {
    const text = JSON.stringify(result, (key, value: unknown) => {
      const [, part] = siteText.find(([field]) => field.test(key)) ?? [];
      if (!part || typeof value !== 'string') return value;
      return value.replace(part, (words) => this.hideIn(words));
    });
    return JSON.parse(text) as Result;
  }

  #keepSecret(...values: string[]): void {
    for (const value of values.flatMap((one) => [one, encodeURIComponent(one), unescape(one)])) {
      if (value.length >= minSecretLength) this.#secrets.add(value);
    }
  }
}

function readHeader(line: string): [name: string, value: string] {
  const [, typed = '', value = ''] = /^([^:]*):\s*(.*?)\s*$/s.exec(line) ?? [];
  const name = typed.toLowerCase();
  try {
    validateHeaderName(name);
    validateHeaderValue(name, value);
  } catch {
    throw cannotCheck('--header must be given as "Name: value", on one line.');
  }
  const isOwn = /^(host|accept-encoding|content-length|expect)$/.test(name);
  if (isOwn || !(name in endToEnd({ [name]: value }))) {
    const mend = name === 'host' ? " Give the site's address, and its server with --origin." : '';
    throw cannotCheck(`--header cannot set ${typed}.${mend}`);
  }
  return [name, value];
}

export function readCookies(line = ''): Cookies {
  const pairs = [...line.matchAll(/([^\s=;]+)=([^;]*)/g)];
  return new Map(pairs.map(([, name = '', value = '']) => [name, value.trim()]));
}

export function setCookiesIn({ 'set-cookie': lines = [] }: IncomingHttpHeaders): Cookies {
  return new Map([lines].flat().flatMap((line) => [...readCookies(line.split(';', 1)[0])]));
}

export function cookieLine(cookies: Cookies): string {
  return [...cookies].map((pair) => pair.join('=')).join('; ');
}

/** Hoistway's own fetches carry no cookie, and a guard may ask for one. The site's newer value wins. */
export function withPass(headers: IncomingHttpHeaders, pass?: Pass): IncomingHttpHeaders {
  if (!pass) return headers;
  const sent = readCookies(headers.cookie);
  const lacking = new Map([...pass.cookies].filter(([name]) => !sent.has(name)));
  const cookie = [headers.cookie, cookieLine(lacking)].filter(Boolean).join('; ');
  return { ...headers, ...pass.headers, ...(cookie && { cookie }) };
}
