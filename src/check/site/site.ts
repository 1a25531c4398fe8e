/** One site, with Hoistway in front of it on loopback under any settings. No browser is needed. */
import { randomUUID } from 'node:crypto';
import { rm } from 'node:fs/promises';
import { createServer, type IncomingHttpHeaders } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { FastifyInstance } from 'fastify';
import { pino } from 'pino';
import { Agent } from 'undici';
import { settleMs } from '../../assets/freshness.js';
import type { Settings } from '../../config/schema.js';
import { HoistwayError } from '../../errors.js';
import { readAtMost } from '../../http/body.js';
import { decodeBody } from '../../http/codings/decode.js';
import { createProxy } from '../../library/server.js';
import type { RequestRecord } from '../../proxy/answer.js';
import { connectOrigin } from '../../proxy/forward/origin.js';
import { withValues } from '../../settings/sites.js';
import type { Pass } from '../access.js';
import { cannotCheck, unreachable } from '../refusals.js';
import { addressing, relayed, runOnLoopback } from './loopback.js';
import { Recorder } from './recorder.js';

export interface Fetched {
  status: number;
  /** They describe `body`, which is decoded. */
  headers: IncomingHttpHeaders;
  body: Buffer;
  /** Whether 103 Early Hints came first. */
  wasHinted: boolean;
}

export interface Visitor {
  accept: string;
  'user-agent': string;
  cookie?: string;
}

/** A page waits for its sheets, as it does once the cache is warm. */
const waitMs = 120_000;
const maxBytes = 64 * 1024 * 1024;
const maxHeaderSize = 256 * 1024;

export class Site {
  /** Whether any of its proxies does. Those of a trial have other settings than the site. */
  convertsImages = false;
  private onRecord: ((request: RequestRecord) => void) | undefined;
  /** Its proxies share their copies of images here, and leave a deployment's folder alone. */
  private readonly folder = join(tmpdir(), `hoistway-${randomUUID()}`);
  private readonly proxies = new Map<string, FastifyInstance>();
  private readonly learners = new Set<string>();
  private readonly client = new Agent({ maxHeaderSize });

  private constructor(
    readonly url: URL,
    /** `tune` changes them as it goes. */
    public settings: Settings,
    readonly recorder: Recorder,
    /** The site without Hoistway. */
    readonly direct: string,
    private readonly stopRecorder: () => Promise<void>,
  ) {}

  static async open(url: URL, settings: Settings, pass?: Pass): Promise<Site> {
    const dispatcher = await connectOrigin(settings);
    const recorder = new Recorder(url, settings.origin, dispatcher, pass);
    const server = createServer({ maxHeaderSize }, recorder.answer.bind(recorder));
    const running = await runOnLoopback(server);
    const stop = (): Promise<void> => running.close().then(() => dispatcher.destroy());
    return new Site(url, settings, recorder, running.url, stop);
  }

  /** The address of a Hoistway with these settings. */
  async through(settings = this.settings): Promise<string> {
    const key = JSON.stringify(settings);
    let proxy = this.proxies.get(key);
    if (!proxy) {
      proxy = await createProxy(
        {
          ...settings,
          origin: this.direct,
          originCa: undefined,
          originCredentials: undefined,
          trustedProxies: ['loopback'],
          cache: { ...settings.cache, waitMs },
          remote: { ...settings.remote, waitMs },
          // A trial must not touch a deployment's store.
          pageCache: { ...settings.pageCache, store: 'memory', checkShare: 0 },
          // Nor may it crawl the site.
          warm: { ...settings.warm, enabled: false },
          convert: { ...settings.convert, folder: this.folder },
        },
        pino({ level: 'silent' }),
        { watch: () => undefined, record: (request) => this.onRecord?.(request) },
      );
      await proxy.listen({ host: '127.0.0.1', port: 0 });
      this.proxies.set(key, proxy);
      this.convertsImages ||= settings.convert.enabled;
      if (settings.firstScreen.enabled) this.learners.add(proxy.listeningOrigin);
    }
    return proxy.listeningOrigin;
  }

  /** Whether the Hoistway at that address learns first screens. */
  learns(proxy: string): boolean {
    return this.learners.has(proxy);
  }

  /** `from` is `direct`, or what `through` gave. `wanted` can refuse a body unread. */
  async fetch(
    from: string,
    url: URL,
    visitor: Visitor,
    wanted: (headers: IncomingHttpHeaders) => boolean = () => true,
  ): Promise<Fetched> {
    this.recorder.failure = undefined;
    let wasHinted = false;
    try {
      const answer = await this.client.request({
        origin: from,
        path: url.pathname + url.search,
        method: 'GET',
        headers: { ...visitor, ...addressing(url) },
        onInfo: ({ statusCode }) => (wasHinted ||= statusCode === 103),
      });
      const { 'content-encoding': coding, ...headers } = relayed(answer.headers);
      delete headers['content-length'];
      const bytes = await readAtMost(answer.body, wanted(headers) ? maxBytes + 1 : 0);
      // An empty body has no coding to undo, and one that was cut short is refused for its length.
      const isWhole = bytes.length > 0 && bytes.length <= maxBytes;
      const body = await decodeBody(bytes, isWhole ? coding : undefined, maxBytes);
      if (typeof body !== 'string') return { status: answer.statusCode, headers, body, wasHinted };
      const fault = body === 'too-large' ? 'is larger than 64 MiB' : 'cannot be decompressed';
      throw cannotCheck(`${url.href} ${fault}.`);
    } catch (error) {
      if (error instanceof HoistwayError) throw error;
      throw unreachable(this.settings.origin, this.recorder.failure ?? (error as Error));
    }
  }

  /** Asks for a page through Hoistway, and gives the record of what it did. */
  async rewrite(url: URL, visitor: Visitor): Promise<RequestRecord> {
    const first = await this.recordOf(url, visitor);
    const { sheets = [], scripts = [] } = first.page ?? {};
    if (![...sheets, ...scripts].some(({ reason }) => reason === 'pending')) return first;
    // A file that is empty or was just written counts once a later answer agrees.
    await sleep(settleMs + 100);
    return this.recordOf(url, visitor);
  }

  private async recordOf(url: URL, visitor: Visitor): Promise<RequestRecord> {
    const recorded = new Promise<RequestRecord>((resolve) => {
      this.onRecord = (request) => void (request.path === url.pathname && resolve(request));
    });
    // A stored page has no report.
    const proxy = await this.through(withValues(this.settings, { 'pageCache.enabled': false }));
    await this.fetch(proxy, url, visitor);
    return recorded;
  }

  async close(): Promise<void> {
    await this.client.destroy();
    await this.stopRecorder();
    for (const proxy of this.proxies.values()) {
      proxy.server.closeAllConnections();
      await proxy.close();
    }
    await rm(this.folder, { recursive: true, force: true, maxRetries: 3 });
  }
}
