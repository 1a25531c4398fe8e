/** Slips in hosts. */
import { HostIndex } from '../../settings/host-index.js';
import { defaultSite } from '../../settings/sites.js';
import { type FindSlip, quoted } from './slip.js';

/** These lists say what may be fetched, so a guess must never add to them. */
export const hostSlip: FindSlip = (text) => {
  if (text.startsWith('.'))
    return { cause: 'A dot at the start does not stand for subdomains here. List each host.' };
  if (/\.(:\d+)?$/.test(text))
    return { cause: 'It matches only URLs that have the same dot at the end. Remove the dot.' };
  if (text.endsWith(':443'))
    return { cause: 'No https URL names the port 443, so it matches none. Leave the port out.' };
  if (/\.\.|[;&|=!$()+{}~]/.test(text)) return { cause: 'No host has such a name.' };
  return quoted(text);
};

const isDotted = (host: string): boolean => /^\.[^.:]/.test(host) && !host.includes('..');

/**
 * The entries' hosts, with `.a.example` read as nginx and Squid do: the domain and all under it. That
 * never takes a host from another entry. `warn` is told of each host that no request will match.
 */
export function meantHosts(
  entries: string[][],
  warn: (entry: number, host: string, cause: string) => void,
): string[][] {
  const halvesOf = (host: string): string[] => [host.slice(1), `*${host}`];
  const halves = new HostIndex<{ half: string; entry: number }>();
  /** By an entry's number and its half: a host that a later entry would lose to it. */
  const losses = new Map<string, string>();
  for (const [index, hosts] of entries.entries()) {
    for (const host of hosts)
      for (const { half, entry } of halves.matching(host)) losses.set(`${entry} ${half}`, host);
    for (const half of hosts.filter(isDotted).flatMap(halvesOf))
      halves.add([half], { half, entry: index });
  }

  const taken = new HostIndex<true>();
  return entries.map((hosts, index) => {
    const own = hosts.flatMap((host) => {
      if (!isDotted(host)) {
        if (host === '_')
          warn(index, host, 'It matches no request. The top level serves all other hosts.');
        else if (/^\.|\.\./.test(host)) warn(index, host, 'No host has such a name.');
        return host;
      }
      const free = halvesOf(host).filter((half) => {
        const lost = losses.get(`${index} ${half}`);
        const cause = `It does not stand for ${half} here, because a later entry has ${lost}. Put that entry first.`;
        if (lost) warn(index, host, cause);
        return !lost && half !== defaultSite && taken.matching(half).length === 0;
      });
      return free.length > 0 ? free : host;
    });
    taken.add(own, true);
    return hosts.some(isDotted) ? [...new Set(own)] : own;
  });
}
