/** What a feature is. The core knows features only through these types; see docs/architecture.md. */
import type { Metric } from 'prom-client';
import type { Fetcher } from '../assets/fetch.js';
import type { Findings, Seen } from '../display/findings.js';
import type { Markup } from '../display/markup.js';
import type { Pass } from '../rewrite/plan/pass.js';
import type { SiteSettings } from '../rewrite/settings.js';
import type { NamedSection } from '../settings/shapes.js';
import type { Log, Services } from './services.js';
import type { Phases, Route } from './visit.js';

/** The part of a feature that is always loaded. It holds no code but for its settings and `whileOff`. */
export interface Feature {
  settings: NamedSection;
  /** A lower number goes first. The default is 0, and equals go by the alphabet. */
  order?: number;
  /** Loaded, and started, when a site first turns the feature on. */
  running: () => Promise<{ start: Start }>;
  /** Its pass of the rewrite, which runs on the sites that have it on. */
  pass?: () => Promise<{ pass: Pass }>;
  /** Answers the URLs that pages in caches go on naming after the feature is turned off. */
  lasting?: () => Promise<{ route: Route }>;
  /** The name of its own answers, whose series in the metrics then starts at zero. */
  answersAs?: string;
  /** Tells a site that has it off whether it would help. It may use no more than settings. */
  whileOff?: (settings: SiteSettings, seen: Seen) => Findings;
  /** Puts its figure into the status page's table of sites. A phone shows the shorter `label`. */
  column?: { heading: string; label: string };
  /** The parameters of `POST /purge` that are refused until it runs. */
  purgesBy?: string[];
  /** Its switch for URLs under `/_hoistway/`, which a plugin with a prefix cannot serve. */
  needsRoot?: string;
  /** Its results are on the admin port, so it is of no use in the plugin. */
  needsAdmin?: boolean;
}

/** Gives another feature once it has started. Its `public.ts` has the type of what it offers. */
export type Others = (settings: NamedSection) => unknown;

type Start = (top: SiteSettings, log: Log, others: Others) => Running | Promise<Running>;

/** A feature that has started. One serves all sites of the process, and outlasts a reload. */
export interface Running extends Phases {
  /** It takes part in the requests of sites that have it off too. */
  readonly isForAllSites?: boolean;
  /** A pass that rests on what the feature has learnt, in place of the one that `Feature` names. */
  readonly pass?: Pass;
  /** Called before settings are taken. Where it throws, the settings that were there stay. */
  prepare?(top: SiteSettings, sites: SiteSettings[]): Promise<void>;
  /** A source of sheets and scripts besides the origin, for a site that has the feature on. */
  fetcherFor?(settings: SiteSettings): Fetcher;
  /** Builds what `onSites` will need for one site, while requests go on. The settings may yet be refused. */
  prepareSite?(site: Services): void;
  /** Called once settings are taken, before their first request. The top level is last. */
  onSites?(sites: Services[], previous: Services[]): void | Promise<void>;
  /** A request that may have changed the site has ended, which began before the feature started. */
  onUnseenWrite?(site: Services): void;
  /** Called once, to define its metrics. */
  metrics?(metrics: Metrics): void;
  /** Its part in the state of a site that has it on, with which the status page opens. */
  findings?(site: Services, seen: Seen): Findings | undefined;
  /** Its figure among the totals of a site's status page. */
  figure?(site: Services): Figure | undefined;
  /** Its section of that page, made by `folded`. It follows the recent pages unless `isPanelFirst`. */
  panel?(site: Services): Markup | undefined;
  readonly isPanelFirst?: boolean;
  /** Its part in an owner's purge. It gives fields for the answer, and others for the log alone. */
  purge?(purge: OwnerPurge): Promise<{ result: object; scope: object }>;
  close?(): void | Promise<void>;
}

export interface Figure {
  name: string;
  value: string;
}

/** A listed feature, with its instance once it has started. */
export interface FeatureState {
  feature: Feature;
  running?: Running;
}

/** A number, or numbers by the values of one label. Undefined gives no series. */
export type Reading = number | Map<string, number> | Record<string, number> | undefined;

/** A name gets the prefix `hoistway_`, and is a counter's if it ends in `_total`. */
export interface Metrics {
  ofProcess: (name: string, help: string, read: () => Reading, label?: string) => void;
  ofSites: (name: string, help: string, read: (site: Services) => Reading, label?: string) => void;
  /** For one that keeps its own numbers, such as a histogram. */
  add: (metric: Metric) => void;
}

/** What an owner wants forgotten. With no field, it is everything. */
export interface OwnerPurge {
  site?: Services;
  host?: URL;
  /** Each of these two is a whole URL or a path. */
  page?: string;
  prefix?: string;
}
