/**
 * The headers that most of a variant's visitors send with one value. A server in front may add one
 * that the origin needs, such as a secret. One visitor's own must not shape a whole site's pages.
 */
import { type Headers, joined } from '../../../http/headers.js';
import { isAddress } from '../rules/addresses.js';
import { repeatsUrl } from '../rules/keys.js';

/** These describe one browser or one request, however many agree. */
const ofBrowser =
  /^(sec-|if-|accept(-encoding)?$|(user-agent|cookie|referer|origin|from|dnt|save-data|cache-control|pragma|priority|(x-)?purpose|x-moz|x-requested-with)$)/;
/** A value that has changed takes over after so many visitors. */
const maxLead = 8;
const maxNames = 64;

export class AgreedHeaders {
  /** Boyer and Moore's majority vote, for each name. */
  private readonly leaders = new Map<string, { value: string; lead: number }>();
  private lastVisitor: string | undefined;

  /** Tells whether it counted. A visitor's further views in a row do not. */
  vote(headers: Headers): boolean {
    const visitor = `${joined(headers['x-forwarded-for'])} ${joined(headers['user-agent'])}`;
    if (visitor === this.lastVisitor) return false;
    this.lastVisitor = visitor;
    for (const [name, leader] of this.leaders) {
      leader.lead = Math.min(
        maxLead,
        leader.lead + (joined(headers[name]) === leader.value ? 1 : -1),
      );
      if (leader.lead === 0) this.leaders.delete(name);
    }
    for (const [name, value] of Object.entries(headers)) {
      if (this.leaders.has(name) || this.leaders.size >= maxNames) continue;
      if (ofBrowser.test(name) || repeatsUrl.test(name) || isAddress(value)) continue;
      this.leaders.set(name, { value: joined(value) ?? '', lead: 1 });
    }
    return true;
  }

  get headers(): Headers {
    // A site says `Vary: Accept-Language` only to a request that has a language, so there is always one.
    const headers: Headers = { 'accept-language': 'en-US,en;q=0.9' };
    for (const [name, { value, lead }] of this.leaders)
      if (lead > 1 || name === 'accept-language') headers[name] = value;
    return headers;
  }
}
