/** The font services' files, fetched when a visitor first asks for each. */
import { LRUCache } from 'lru-cache';
import type { BaseLogger } from 'pino';
import { FetchThrottle } from '../../assets/throttle.js';
import { digestOf } from '../../digest.js';
import { readAtMost } from '../../http/body.js';
import { MiB } from '../../settings/shapes.js';
import { Connection } from './connection.js';

const ownHeaders = { 'user-agent': 'Hoistway' };
/** An icon font with all of its axes has 4 MiB. */
const maxFileBytes = 8 * MiB;
const [timeoutMs, retryMs] = [15_000, 5000];
/** The rate limit for fonts that no sheet here has named: another replica's, or made-up ones. */
const [burst, intervalMs] = [120, 500];

const types: Record<string, string> = {
  wOF2: 'font/woff2',
  wOFF: 'font/woff',
  OTTO: 'font/otf',
  '\0\x01\0\0': 'font/ttf',
};

/** A font, or the HTTP status to answer with. */
export type Font = { bytes: Buffer; type: string; etag: string } | 404 | 429 | 502;

export class Fonts {
  private readonly expected = new LRUCache<string, true>({ max: 20_000 });
  private readonly expectedFetches = new FetchThrottle(8);
  /** Fonts that no sheet has named get their own queue, so that they delay no page's font. */
  private readonly otherFetches = new FetchThrottle(4);
  private refilledAt = 0;
  private readonly files = new LRUCache<string, Font, URL>({
    maxSize: 32 * MiB,
    sizeCalculation: (font, path) =>
      path.length + 512 + (typeof font === 'number' ? 0 : font.bytes.length),
    ttl: 86_400_000,
    ignoreFetchAbort: true,
    fetchMethod: async (path, old, { context: url, options }) => {
      const isKnown = typeof old === 'object' || this.expected.has(path);
      const throttle = isKnown ? this.expectedFetches : this.otherFetches;
      const isAllowed = !throttle.full && (isKnown || this.takeToken());
      const font = isAllowed ? await throttle.run(() => this.fetch(url)) : 429;
      if (typeof font !== 'number') return font;
      options.ttl = font === 429 ? 1 : retryMs;
      return font !== 404 && typeof old === 'object' ? old : font;
    },
  });

  constructor(
    private readonly connection: Connection,
    private readonly log: Pick<BaseLogger, 'warn'>,
  ) {}

  expect(paths: string[]): void {
    for (const path of paths) this.expected.set(path, true);
  }

  async get(path: string, url: URL): Promise<Font> {
    return (await this.files.fetch(path, { context: url })) ?? 502;
  }

  private takeToken(): boolean {
    const refilledAt = Math.max(Date.now(), this.refilledAt) + intervalMs;
    if (refilledAt - Date.now() > burst * intervalMs) return false;
    this.refilledAt = refilledAt;
    return true;
  }

  private async fetch(url: URL): Promise<Font> {
    try {
      const signal = AbortSignal.timeout(timeoutMs);
      const { statusCode, body } = await this.connection.get(url, ownHeaders, signal);
      const bytes = await readAtMost(body, maxFileBytes + 1);
      if (statusCode >= 500 || statusCode === 429 || bytes.length > maxFileBytes) return 502;
      // Whatever its name and type say, only a font is served.
      const type = statusCode === 200 ? types[bytes.toString('latin1', 0, 4)] : undefined;
      if (!type) return 404;
      return { bytes, type, etag: `"${digestOf(bytes).slice(0, 27)}"` };
    } catch (error) {
      const cause = (error as Error).message;
      this.log.warn({ font: url.host + url.pathname, cause }, 'font not loaded');
      return 502;
    }
  }
}
