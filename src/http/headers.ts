export type Headers = Record<string, string | string[] | undefined>;

/** RFC 9110 7.6.1. Trailers are not relayed, and Node has already answered an Expect. */
const hopByHop = new Set([
  'connection',
  'expect',
  'http2-settings',
  'keep-alive',
  'proxy-connection',
  'te',
  'trailer',
  'transfer-encoding',
  'upgrade',
]);

/** A header's lines as one value. */
export function joined(value: Headers[string]): string | undefined {
  return Array.isArray(value) ? value.join(', ') : value;
}

/** The members of a comma-separated header, in lower case. */
export function members(value: Headers[string]): string[] {
  const list = joined(value)?.toLowerCase().split(',') ?? [];
  return list.map((member) => member.trim());
}

/** A copy without the headers that describe one connection only. */
export function endToEnd(headers: Headers): Headers {
  const named = members(headers.connection);
  const kept: Headers = {};
  for (const name of Object.keys(headers)) {
    if (!hopByHop.has(name) && !named.includes(name)) kept[name] = headers[name];
  }
  return kept;
}

/** A copy without the named headers. */
export function without(headers: Headers, names: ReadonlySet<string>): Headers {
  const kept: Headers = {};
  for (const name of Object.keys(headers)) if (!names.has(name)) kept[name] = headers[name];
  return kept;
}

/** V8 adds to such a copy many times faster than to one that a spread has made. */
export function copyOf(headers: Readonly<Headers>, more?: Headers): Headers {
  return Object.assign({}, headers, more);
}

/** Adds members to a comma-separated header, after the origin's own. */
export function append(headers: Headers, name: string, value: string): void {
  const present = joined(headers[name]);
  headers[name] = present ? `${present}, ${value}` : value;
}
