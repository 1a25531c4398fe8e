/** Which of a request's cookies pick its page, and which of a response's may be stored with it. */
import { digestOf } from '../../../digest.js';
import { type Headers, joined } from '../../../http/headers.js';
import { MiB } from '../../../settings/shapes.js';
import { boundedMap } from '../bounded.js';
import { isLocal } from '../rules/addresses.js';
import { listing } from '../rules/listing.js';
import type { PageCacheSettings } from '../settings.js';
import { knownCookies } from './known.js';
import { type CookieRole, cookieRoles, isKnownVariant } from './roles.js';
import { mayBeShared, SharedValues } from './shared-values.js';

/** Of one request or response, so many unknown cookies are learnt from, or may pick its variant. */
const maxUnknown = 8;
const [maxInUse, inUseMs, maxValueLength] = [32, 3_600_000, 512];
const dayMs = 24 * 3_600_000;

const identifying = knownCookies.flatMap(({ variants = [], identifying: parts }) =>
  parts ? { isNamed: listing(variants), parts } : [],
);

interface Pair {
  name: string;
  value: string;
}

/** Without an equals sign, all of it is a value. */
function pairOf(text: string): Pair {
  const at = text.indexOf('=');
  return { name: text.slice(0, Math.max(0, at)), value: text.slice(at + 1) };
}

type SetCookie = Pair & { line: string };

export const setCookiesOf = (headers: Headers): SetCookie[] =>
  [headers['set-cookie'] ?? []]
    .flat()
    .map((line) => ({ ...pairOf(line.split(';', 1)[0]!.trim()), line }));

export class Cookies {
  readonly roleOf: (name: string) => CookieRole;
  private readonly isOwnersVariant: (name: string) => boolean;
  private readonly sent = new SharedValues();
  private readonly given = new SharedValues();
  /** What each page last set. A name that one page sets to two values is a draw, and no choice. */
  private readonly lastGiven = boundedMap<string>(MiB, { valueBytes: 256 });
  private readonly drawn = boundedMap<true>(MiB, { ttl: dayMs });
  private readonly inUse = boundedMap<Map<string, number>>(16 * MiB, { valueBytes: 16_384 });
  private responses = 0;

  constructor(settings: PageCacheSettings) {
    this.roleOf = cookieRoles(settings);
    this.isOwnersVariant = listing(settings.variantCookies);
  }

  /** The `Cookie` header of the visitor's variant, or the names of the cookies that are their own. */
  read(headers: Headers, addressOf: () => string): string | string[] {
    const host = joined(headers.host) ?? '';
    const [variants, own]: [Pair[], string[]] = [[], []];
    let unknown = 0;
    for (const part of joined(headers.cookie)?.split(';') ?? []) {
      const text = part.trim();
      const pair = pairOf(text);
      const role = text ? this.roleOf(pair.name) : 'harmless';
      if (role === 'harmless' || role === 'ignored') continue;
      const isListed = role === 'variant' && this.isOwnersVariant(pair.name);
      const choice = role === 'variant' && !isListed ? withoutIdentity(pair) : pair;
      const isKnown = isListed || (role === 'variant' && this.isAmongFew(host, choice));
      const mayLearn =
        !isKnown && (role === 'variant' || role === 'unknown') && unknown++ < maxUnknown;
      if (isKnown || (mayLearn && this.isChoice(host, choice, addressOf))) variants.push(choice);
      else own.push(pair.name);
    }
    if (own.length > 0) return own;
    // Of two cookies with one name, PHP takes the first, so those keep their order.
    variants.sort((a, b) => a.name.localeCompare(b.name));
    return variants.map(({ name, value }) => `${name}=${value}`).join('; ');
  }

  /** Learns from a response to the page with this key, and sorts the cookies that it sets. */
  sortGiven(key: string, request: Headers, headers: Headers): { kept: SetCookie[]; own: string[] } {
    const own: string[] = [];
    const host = joined(request.host) ?? '';
    // Where the front names no address, newcomers cannot be told apart, and each counts.
    const witness = isLocal(request)
      ? String(this.responses++)
      : digestOf(joined(request['x-forwarded-for'])!);
    const cookies = setCookiesOf(headers).filter(({ name }) => this.roleOf(name) !== 'ignored');
    // A response may delete a cookie and then set it, and only the last line counts.
    const last = new Map(cookies.map(({ name, value }) => [name, value]));
    for (const [name, value] of last)
      if (own.length >= maxUnknown || !this.isForAll(key, host, { name, value }, witness))
        own.push(name);
    return { kept: cookies.filter(({ name }) => !own.includes(name)), own };
  }

  /** The names of the cookies that have proved to be choices. */
  learnt(): Set<string> {
    return new Set([...this.sent.list(), ...this.given.list()]);
  }

  private isForAll(key: string, host: string, { name, value }: Pair, witness: string): boolean {
    const role = this.roleOf(name);
    if (role === 'personal' || role === 'session' || !mayBeShared(name, value)) return false;
    const before = this.lastGiven.get(`${key}\n${name}`) ?? value;
    this.lastGiven.set(`${key}\n${name}`, value);
    if (before !== value) this.drawn.set(`${host} ${name}`, true);
    if (this.drawn.has(`${host} ${name}`)) return false;
    this.given.note(host, name, value, witness);
    return isKnownVariant(name) || this.given.has(host, name, value);
  }

  private isChoice(host: string, { name, value }: Pair, addressOf: () => string): boolean {
    if (this.sent.has(host, name, value) || this.given.has(host, name, value)) return true;
    // One IPv6 network is one witness, since a device keeps changing its address within it.
    this.sent.note(host, name, value, addressOf().split(':', 4).join(':'));
    return this.sent.has(host, name, value);
  }

  /** A known variant's values count at once, as long as there are few in use. */
  private isAmongFew(host: string, { name, value }: Pair): boolean {
    const now = Date.now();
    const seenAt = this.inUse.get(`${host} ${name}`) ?? new Map<string, number>();
    if (!seenAt.has(value)) {
      for (const [other, at] of seenAt) if (now - at > inUseMs) seenAt.delete(other);
      if (seenAt.size >= maxInUse || value.length > maxValueLength) return false;
      this.inUse.set(`${host} ${name}`, seenAt);
      value = structuredClone(value);
    }
    seenAt.set(value, now);
    return true;
  }
}

function withoutIdentity({ name, value }: Pair): Pair {
  const known = identifying.find(({ isNamed }) => isNamed(name));
  return { name, value: known ? value.replace(known.parts, '') : value };
}
