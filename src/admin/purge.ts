import type { IncomingMessage } from 'node:http';
import type { FeatureState, OwnerPurge } from '../proxy/feature.js';

const USAGE =
  'Send POST /purge for everything, or POST /purge?prefix=/wp-content/themes/ for a part.';

export interface Asked extends OwnerPurge {
  /** The starts of the URLs or paths of sheets and scripts. */
  files: string[];
}

/** The starts of a host's URLs, with and without `www.`, and on any port unless it names one. */
export function filesOf(host: string): string[] {
  const bare = host.replace(/^www\./, '');
  return ['http://', 'https://', 'http://www.', 'https://www.'].flatMap((start) =>
    ['/', ':'].map((end) => start + bare + end),
  );
}

/** What a purge request asks for. A slip is refused, since ignoring it would purge everything. */
export function readPurge(
  { url = '', headers }: IncomingMessage,
  features: readonly FeatureState[],
): Asked | { fault: string } {
  const refuse = (cause: string): { fault: string } => ({ fault: `${cause} ${USAGE}` });
  if (Number(headers['content-length']) > 0 || headers['transfer-encoding']) {
    return refuse('A purge takes no body.');
  }
  if (url === '/purge') return { files: [''] };

  const [[name, value] = ['', ''], ...others] = new URLSearchParams(url.slice('/purge'.length));
  const owner = features.find(({ feature }) => feature.purgesBy?.includes(name));
  if (owner && !owner.running)
    return refuse(`A ${name} can be purged only with ${owner.feature.settings.name}.enabled.`);
  const added = features.flatMap(({ feature, running }) => (running && feature.purgesBy) ?? []);
  const known = ['prefix', ...added];
  if (!known.includes(name) || others.length > 0) {
    const names = known.join(', ').replace(/, (?=\w+$)/, ' or ');
    return refuse(`The only parameter is ${names}, given once.`);
  }
  if (name === 'host') {
    const site = /[/\\?#@*\s]/.test(value) ? null : URL.parse(`http://${value}`);
    if (!site) return refuse('A host has no scheme, path or *.');
    return { files: filesOf(site.host), host: site };
  }
  const start = normalise(value);
  if (!start)
    return refuse(`A ${name} is a path or an http(s) URL, without *, #, \\ or dot segments.`);
  return name === 'page' ? { files: [], page: start } : { files: [start], prefix: start };
}

/** In the spelling of the cache's URLs: a lower-case host, and percent-encoded. */
function normalise(text: string): string | undefined {
  if (!/^(\/(?!\/)|https?:\/\/[^/])/i.test(text)) return undefined;
  if (/[*#\\\p{Cc}]|\/(\.|%2e){1,2}([/? ]|$)/iu.test(text)) return undefined;
  const url = URL.parse(text, 'http://localhost');
  if (!url) return undefined;
  return text.startsWith('/') ? url.href.slice(url.origin.length) : url.href;
}
