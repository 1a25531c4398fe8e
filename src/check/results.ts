/** What a check finds. */
import type { Hold } from './advice/hold.js';
import type { Finding } from './compare/findings.js';
import type { Width } from './devices.js';
import type { Explanation } from './site/sites.js';
import type { Storing } from './site/storing.js';
import type { NextPage } from './timing/next-page.js';
import type { Speed } from './timing/speed.js';
import type { View } from './timing/view.js';

export type Verdict = 'same' | 'different' | 'unchecked';

/** The differences that one setting avoids. */
export interface Cause {
  pass: Finding['pass'];
  setting: string;
  /** How many differ, those that only inherit or are pushed aside included. */
  elements: number;
  /** Of both sides, as JPEG in base64. */
  pictures?: { before: string; after: string; width: Width; moment: string } | undefined;
}

export type StepsTaken = Record<Width, string[]>;

export interface Looks {
  verdict: 'same' | 'different';
  /** The most that one comparison covered. */
  elements: number;
  steps: StepsTaken;
  differences: Finding[];
  causes: Cause[];
  pageCache?: Storing | undefined;
  /** What the page cache would do, where it is off and the page is slow or sets a cookie. */
  pageCacheIfOn?: Storing | undefined;
}

export interface Times {
  before: View;
  after: View;
  /** Of the main content, and of the first. */
  speed: Speed;
  firstSpeed: Speed;
  /** Images in the first screen without a width and height, through Hoistway. */
  unsizedImages: number;
  /** How long the site took to begin the page. Neither view includes it. */
  siteMs: number;
  holds: Hold[];
  /** A page that this one links to. Only the first page of a check has it. */
  next?: NextPage | undefined;
  images?: Explanation['images'];
}

export interface LookedPage extends Explanation, Looks {
  /** The address given, where it led to `url`. */
  redirectedFrom?: string;
}

export interface UncheckedPage {
  url: string;
  verdict: 'unchecked';
  cause: string;
}

export interface UntimedPage extends LookedPage {
  /** Why it has no times. */
  untimed: string;
}

export type TimedPage = LookedPage & Times;
export type CheckedPage = TimedPage | UntimedPage;
export type PageResult<Page = CheckedPage> = Page | UncheckedPage;

/** The settings that mend every page that differs. */
export interface Mend {
  yaml: string;
  /** Whether those pages were compared again under them, and were the same. */
  confirmed: boolean;
}

export interface Results<Page = CheckedPage> {
  pages: PageResult<Page>[];
  mend?: Mend | undefined;
  /** The settings that were given, and not tried. */
  notes?: string[];
}

export function isChecked<Page extends LookedPage>(page: PageResult<Page>): page is Page {
  return page.verdict !== 'unchecked';
}

export function isTimed(page: PageResult): page is TimedPage {
  return 'before' in page;
}

/** A difference on one page outweighs a page that could not be checked. */
export function verdictOf(pages: PageResult<LookedPage>[]): Verdict {
  const has = (verdict: Verdict): boolean => pages.some((page) => page.verdict === verdict);
  return has('different') ? 'different' : has('unchecked') ? 'unchecked' : 'same';
}

/** Two addresses that lead to one page count once. */
export function distinct<Page extends { url: string }>(pages: Page[]): Page[] {
  return pages.filter((page, index) => pages.findIndex(({ url }) => url === page.url) === index);
}
