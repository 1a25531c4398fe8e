/** Which sites one answer of the status page shows, and their states. */
import { duration } from '../../display/wording.js';
import type { SiteActivity } from '../activity.js';
import { version } from '../version.js';
import type { Watched } from '../watched.js';
import { type SiteState, stateOf } from './state.js';

/** An answer's size and work must not grow with the number of sites. */
const sitesPerPart = 25;

export interface Overview {
  isReady: boolean;
  /** The version and the time since the start. */
  about: string;
  sites: SiteActivity[];
  states: SiteState[];
  /** Both count from 1. */
  part: number;
  parts: number;
}

/**
 * Of one site, or of a part of all. They keep the order of the settings, so traffic moves none to
 * another part. Undefined where there is no such part.
 */
export function overviewOf(
  { activity, isReady }: Watched,
  only: SiteActivity | undefined,
  part: number,
): Overview | undefined {
  const all = only ? [only] : [...activity.sites.values()];
  const parts = Math.ceil(all.length / sitesPerPart);
  if (!Number.isInteger(part) || part < 1 || part > parts) return undefined;
  const sites = all.slice((part - 1) * sitesPerPart, part * sitesPerPart);
  return {
    isReady: isReady(),
    about: `version ${version} · up ${duration(process.uptime() * 1000)}`,
    sites,
    states: sites.map((site) => stateOf(site, activity)),
    part,
    parts,
  };
}
