/**
 * Pages and purges in Valkey or Redis. Purges are a stream, which a replica reads to its end before
 * it serves any page.
 *
 * A purge that cannot be written holds its response for longer than `silenceMs`. And a replica that
 * has not heard from the server for that long purges everything before it serves again. So after an
 * outage no replica has an old page, even if the one that took the edit is gone. A replica that
 * starts has heard nothing, so it relies on a key that the others renew for just that long.
 */
import { isIP } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { Valkey } from 'iovalkey';
import type { BaseLogger } from 'pino';
import { digestOf } from '../../../digest.js';
import { within } from '../within.js';
import { logLength, packPurge, type Purge, unpackPurge } from './purges.js';

const silenceMs = 2000;
const holdMs = silenceMs + 1000;
const pulseMs = 250;

/** Replicas of all releases meet in the stream. A page's own version is in the digest that names it. */
const prefix = 'hoistway:v1:';
const stream = `${prefix}purges`;
const watched = `${prefix}watched`;
const nameOf = (key: string): string => prefix + digestOf(key);

export class SharedStore {
  private readonly client: Valkey;
  private readonly pulse: NodeJS.Timeout;
  private last: string | undefined;
  private heardAt = performance.now();
  /** How often a purge may have been missed, here or elsewhere. Purging everything mends that. */
  private gaps = 0;
  private reading: { since: number; done: Promise<boolean> } | undefined;
  private next: Promise<boolean> | undefined;
  private cause: string | undefined;
  private renewedAt = -Infinity;
  private readonly refusals = new Set<string>();
  isUp = true;

  constructor(
    url: string,
    private readonly waitMs: number,
    private readonly onPurge: (id: string, purge: Purge) => void,
    private readonly log: Pick<BaseLogger, 'info' | 'warn'>,
  ) {
    const { protocol, hostname } = new URL(url);
    const isNamed = protocol === 'rediss:' && !isIP(hostname.replace(/^\[|]$/g, ''));
    this.client = new Valkey(url, {
      // The client sends no server name by itself, and a router in front may need one.
      ...(isNamed && { tls: { servername: hostname } }),
      lazyConnect: true,
      enableOfflineQueue: false,
      maxRetriesPerRequest: 0,
      autoResendUnfulfilledCommands: false,
      retryStrategy: () => pulseMs,
      // After a failover, the connection may be to a server that takes no writes.
      reconnectOnError: ({ message }) => message.startsWith('READONLY'),
      connectTimeout: silenceMs,
      commandTimeout: silenceMs,
      socketTimeout: silenceMs,
      disconnectTimeout: 0,
    });
    this.client.on('error', (error: Error) => {
      this.cause = error.message;
      this.noteRefusal(error);
    });
    // A server that has restarted may have loaded an older state, without another replica's purge.
    this.client.on('close', () => this.last !== undefined && this.gaps++);
    this.pulse = setInterval(() => void this.readSoon(), pulseMs).unref();
  }

  /** Never rejects: a proxy starts without its store. */
  async connect(): Promise<void> {
    await within(silenceMs, this.client.connect()).catch(() => this.gaps++);
    await within(silenceMs, this.readSoon());
  }

  close(): void {
    clearInterval(this.pulse);
    this.client.disconnect();
  }

  /** Whether every purge made before this call is now known. */
  async catchUp(): Promise<boolean> {
    if (this.reading && performance.now() - this.reading.since > 2 * this.waitMs) return false;
    return (await within(this.waitMs, this.readSoon())) === true;
  }

  /** Whether the other replicas know of the purge. If not, they purge everything before they serve again. */
  async purge(purge: Purge): Promise<boolean> {
    const until = performance.now() + holdMs;
    if (await within(holdMs, this.write(purge)).catch(() => undefined)) return true;
    this.gaps++;
    // A server that is out of memory refuses a write but not this, which the others notice.
    this.client.del(stream).catch(() => undefined);
    while (this.gaps > 0 && performance.now() < until) await sleep(50);
    return this.gaps === 0;
  }

  async get(key: string): Promise<Buffer | undefined> {
    const found = this.client.getBuffer(nameOf(key)).catch(this.noteRefusal);
    return (await within(this.waitMs, found)) ?? undefined;
  }

  set(key: string, bytes: Buffer, ms: number): void {
    if (!this.isUp || ms < 1) return;
    this.client.set(nameOf(key), bytes, 'PX', Math.ceil(ms)).catch(this.noteRefusal);
  }

  /** Whether the key was free. It is then taken for that long. */
  async claim(key: string, ms: number): Promise<boolean> {
    const taken = this.client.set(nameOf(key), '1', 'PX', ms, 'NX').catch(this.noteRefusal);
    return (await within(this.waitMs, taken)) === 'OK';
  }

  delete(key: string): void {
    this.client.del(nameOf(key)).catch(this.noteRefusal);
  }

  /** The server is up and says no, as to a wrong database or a missing permission. Each cause is logged once. */
  private readonly noteRefusal = ({ name, message: cause }: Error): undefined => {
    if (name !== 'ReplyError' || this.refusals.has(cause) || this.refusals.size >= 20) return;
    this.refusals.add(cause);
    this.log.warn({ cause }, 'the page store refuses a command');
  };

  private write(purge: Purge): Promise<string | null> {
    return this.client.xadd(stream, 'MAXLEN', logLength, '*', ...packPurge(purge));
  }

  /** A read that is under way may be older than the caller, so all such callers share the next one. */
  private readSoon(): Promise<boolean> {
    if (this.reading) {
      return (this.next ??= this.reading.done.then(() => {
        this.next = undefined;
        return this.reading?.done ?? this.readSoon();
      }));
    }
    const done = this.read().then(
      () => this.settle(undefined),
      (error: Error) => this.settle(error),
    );
    this.reading = { since: performance.now(), done };
    return done;
  }

  private settle(error: Error | undefined): boolean {
    this.reading = undefined;
    const isUp = !error;
    if (isUp && !this.isUp) this.log.info('the page store is back');
    if (error && this.isUp)
      this.log.warn({ cause: this.cause ?? error.message }, 'the page store does not answer');
    if (isUp) this.cause = undefined;
    return (this.isUp = isUp);
  }

  private async read(): Promise<void> {
    const sentAt = performance.now();
    if (this.last === undefined && !(await this.isWatched())) this.gaps++;
    const first = await this.readFrom(this.last ?? '-');
    // The server has lost its data, or this replica has fallen behind the stream's start.
    if (!first.isContinued || performance.now() - this.heardAt >= silenceMs) this.gaps++;
    const { gaps } = this;
    if (gaps > 0) {
      await this.readFrom((await this.write({}))!);
      this.gaps -= gaps;
    }
    this.heardAt = sentAt;
    if (sentAt - this.renewedAt < silenceMs / 4) return;
    this.renewedAt = sentAt;
    this.client.set(watched, '1', 'PX', silenceMs).catch(this.noteRefusal);
  }

  private async isWatched(): Promise<boolean> {
    return Boolean(await this.client.get(watched).catch(this.noteRefusal));
  }

  private async readFrom(start: string): Promise<{ isContinued: boolean }> {
    const entries = await this.client.xrange(stream, start, '+');
    const isContinued = entries.length > 0 && (start === '-' || entries[0]![0] === start);
    for (const [id, fields] of entries) {
      if (id !== this.last) this.onPurge(id, unpackPurge(fields));
      this.last = id;
    }
    return { isContinued };
  }
}
