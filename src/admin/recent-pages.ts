import { LRUCache } from 'lru-cache';
import { clip } from '../display/wording.js';
import type { RequestRecord } from '../proxy/answer.js';
import type { PageReason } from '../reasons.js';

export const MAX_PAGES = 30;
const MAX_SHEETS = 150;
/** Copying a busy site's records more often would take a share of the processor that shows. */
const DETACH_MS = 3000;

/** Requests that nobody expects to be rewritten, and that would crowd out those that matter. */
const ROUTINE = new Set<PageReason>(['method', 'admin', 'script-request', 'status', 'not-html']);
const FILE = /\.(?!php$|html?$)\w{1,5}$/i;

export interface RecentPage {
  at: number;
  request: RequestRecord;
  /** Stylesheets and scripts beyond the most that are kept. */
  omitted: number;
}

/** The last view of each of the pages seen last. */
export class RecentPages {
  private readonly pages = new LRUCache<string, RecentPage>({ max: MAX_PAGES });
  private readonly detached = new WeakSet<RecentPage>();
  private timer: NodeJS.Timeout | undefined;

  add(request: RequestRecord): void {
    const { page, path, reason, isData } = request;
    // It would hide what is done to the page for everyone else.
    if (request.isHeldBack) return;
    if (!page && (!reason || isData || ROUTINE.has(reason) || FILE.test(path))) return;
    this.pages.set(`${page?.site ?? ''} ${path}`, { at: Date.now(), request, omitted: 0 });
    this.timer ??= setTimeout(() => this.detach(), DETACH_MS).unref();
  }

  /** The newest first. */
  list(): RecentPage[] {
    this.detach();
    return [...this.pages.values()];
  }

  /**
   * A handle can be a slice of the page's text, and V8 keeps a whole string alive for a slice.
   * Copying is put off because on a busy site most records are replaced before then.
   */
  private detach(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    for (const recent of this.pages.values()) {
      if (this.detached.has(recent)) continue;
      this.detached.add(recent);
      const { page } = recent.request;
      const beyond = (files: unknown[] = []): number => Math.max(0, files.length - MAX_SHEETS);
      recent.omitted = beyond(page?.sheets) + beyond(page?.scripts);
      const kept = page && {
        ...page,
        sheets: page.sheets.slice(0, MAX_SHEETS),
        scripts: page.scripts.slice(0, MAX_SHEETS),
      };
      const text = JSON.stringify({ ...recent.request, page: kept }, (_key, value: unknown) =>
        typeof value === 'string' ? clip(value) : value,
      );
      recent.request = JSON.parse(text) as RequestRecord;
    }
  }
}
