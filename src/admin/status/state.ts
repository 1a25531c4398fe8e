/** The state of one site, as the status page and `hoistway status` both show it. */
import { stringify } from 'yaml';
import type { Advice, Findings, Seen } from '../../display/findings.js';
import { counted, duration, inWords } from '../../display/wording.js';
import type { Services } from '../../proxy/services.js';
import { type PageReason, pageReasons } from '../../reasons.js';
import type { Activity, SiteActivity } from '../activity.js';
import type { Traffic } from '../traffic.js';
import { type Blocking, blockingFindings, blockingOf } from './blocking.js';

const maxChanges = 3;
const minViews = 5;
/** A smaller gain is not worth an owner's time, or any risk. */
const minGainMs = 5;

export interface SiteState {
  name: string;
  title: string;
  warnings: string[];
  lines: string[];
  /** The largest gain first. */
  changes: Change[];
}

export interface Change extends Pick<Advice, 'action' | 'evidence' | 'risk'> {
  /** Lines of YAML, and the sentence that says where they go. */
  paste: { where: string; isInEntry: boolean; lines: string[] } | undefined;
}

export const hasPaste = ({ changes }: SiteState): boolean => changes.some(({ paste }) => paste);

export const howToApply =
  "To apply a setting, paste it into the settings file, in place of any value that it has there. At the top level, a HOISTWAY_ variable wins over the file. Test the file with hoistway config, then reload Hoistway (SIGHUP). The site's figures then start afresh.";

export const titleOf = ({ hosts }: Services, { sites }: Activity): string =>
  inWords(hosts) || (sites.size > 1 ? 'All other hosts' : 'Your site');

export function stateOf(shown: SiteActivity, activity: Activity): SiteState {
  const { site, traffic, trust } = shown;
  const { settings } = site;
  const blocking = blockingOf(shown);
  const seen = seenIn(traffic, blocking);
  const all: Findings[] = [
    { warnings: trust.warnings(settings.move.trust) },
    trafficFindings(traffic, seen),
    ...activity.features.flatMap(
      ({ feature, running }) =>
        (feature.settings.of(settings).enabled
          ? running?.findings?.(site, seen)
          : feature.whileOff?.(settings, seen)) ?? [],
    ),
    blockingFindings(blocking, settings),
  ];
  const changes = (seen.views < minViews ? [] : all.flatMap(({ advice = [] }) => advice))
    .filter(({ gainMs }) => gainMs >= minGainMs)
    .sort((a, b) => b.gainMs - a.gainMs)
    .slice(0, maxChanges)
    .map(({ action, evidence, risk, settings: values }) => {
      const [where, isInEntry] = [placeFor(site, activity), activity.sites.size > 1];
      const paste = values && { where, isInEntry, lines: yamlOf(values) };
      return { action, evidence, risk, paste };
    });
  const lines = all.flatMap((found) => found.lines ?? []);
  if (seen.views > 0 && changes.length === 0)
    lines.push(
      seen.views < minViews
        ? `Advice begins after ${minViews} views.`
        : 'Hoistway has no change to suggest.',
    );
  const warnings = all.flatMap((found) => found.warnings ?? []);
  return { name: site.name, title: titleOf(site, activity), warnings, lines, changes };
}

function seenIn(traffic: Traffic, { blocked, blockedPageMs }: Blocking): Seen {
  const shareable = traffic.of('shareable');
  const cookies = traffic.within('cookies').map(([name]) => name);
  // Views that got a cookie say nothing of a site that has stopped setting it.
  const given = cookies.length > 0 ? traffic.of('given') : 0;
  return {
    views: traffic.views,
    originMs: traffic.of('originMs') / Math.max(1, traffic.of('timed')),
    newcomers: { views: shareable + traffic.of('forbidden') + given, shareable, cookies },
    pictures: { count: traffic.of('pictures'), bytes: traffic.of('pictureBytes') },
    blocked,
    blockedPageMs,
  };
}

function trafficFindings(traffic: Traffic, { views, originMs }: Seen): Findings {
  const lines = [
    views === 0
      ? 'There have been no page views to work on since the start, or since the settings changed.'
      : `Hoistway has worked on ${counted(views, 'page view')} lately.`,
  ];
  if (originMs > 0) lines[0] += ` Your server took ${duration(originMs)} a page on average.`;
  const [[reason, passed] = ['', 0]] = traffic.within('passed');
  if (passed > views / 4) {
    const why = pageReasons[reason as PageReason].replace(/^[A-Z](?=[a-z]* )/, (first) =>
      first.toLowerCase(),
    );
    lines.push(`It passed on ${counted(passed, 'view')} unchanged, because ${why}`);
  }
  const failed = traffic.of('failed');
  const warning = `Your server gave no answer to ${counted(failed, 'request')}, most recently ${duration(Date.now() - traffic.failedAt)} ago. The log has the cause.`;
  return { lines, warnings: failed > 0 ? [warning] : [] };
}

function placeFor({ hosts, name }: Services, { sites }: Activity): string {
  if (hosts.length > 0) return `Put this in the sites entry of ${name}, lined up with "hosts:".`;
  return sites.size > 1
    ? "Give the host that you mean a sites entry, and put this there. At the top level it would hold for every site, though these views may be a scanner's."
    : 'Put this at the top level of the settings file.';
}

/** With a dotted name, a line fits beside a section that the file already has, at any indentation. */
function yamlOf(values: NonNullable<Advice['settings']>): string[] {
  const style = {
    collectionStyle: 'flow',
    flowCollectionPadding: false,
    defaultStringType: 'QUOTE_SINGLE',
    lineWidth: 0,
  } as const;
  return Object.entries(values).map(
    ([name, value]) => `${name}: ${stringify(value, style).trim()}`,
  );
}
