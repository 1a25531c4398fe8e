import { EventEmitter } from 'node:events';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { cutOff } from './forward/cut-off.js';
import { type Budget, type Holder, Share } from './page/budget.js';

/**
 * The life of one request's response, and the memory that it holds. It emits `end` once the response
 * has closed, and then `abort` if it was cut short. So it is also the origin request's abort signal:
 * undici takes an EventEmitter for that, at a fraction of the cost of an AbortController.
 */
export class Exchange extends EventEmitter implements Holder {
  readonly share = new Share();
  readonly started = performance.now();
  #state: 'open' | 'sent' | 'cut' = 'open';
  #eviction: Error | undefined;

  constructor(
    readonly request: FastifyRequest,
    readonly reply: FastifyReply,
    private readonly budget: Budget,
  ) {
    super();
    const end = (): void => this.#end();
    reply.raw.once('close', end);
    if (!reply.raw.socket) {
      // A pipelined response that is waiting for its turn is not told when the visitor leaves.
      const socket = request.raw.socket.setMaxListeners(0).once('close', end);
      reply.raw.once('socket', () => socket.off('close', end));
    }
  }

  get aborted(): boolean {
    return this.#state === 'cut';
  }

  /** It may have been answered by another than Hoistway, as by Fastify's `handlerTimeout`. */
  get hasEnded(): boolean {
    return this.#state !== 'open';
  }

  /** Why Hoistway itself cut the response short, if it did. */
  get eviction(): Error | undefined {
    return this.#eviction;
  }

  /** Asks for room for more bytes of the page, which it holds until the response closes. */
  take(bytes: number): boolean {
    return this.#state === 'open' && this.budget.take(this, bytes);
  }

  /** From here on it holds only so many bytes, and waits for the visitor to read them. */
  holdWhileSending(bytes = this.share.bytes): void {
    if (this.#state === 'open') this.budget.sending(this, bytes);
  }

  evict(): void {
    this.#eviction = new Error('The visitor read too slowly while other pages needed the memory');
    cutOff(this.reply.raw);
  }

  #end(): void {
    if (this.#state !== 'open') return;
    const { statusCode, writableFinished } = this.reply.raw;
    // A response counts as finished even where its last write failed.
    const isWhole = writableFinished && !this.#eviction && !this.request.raw.socket.errored;
    this.#state = isWhole || statusCode === 101 ? 'sent' : 'cut';
    this.budget.release(this);
    this.emit('end');
    if (this.aborted) this.emit('abort');
  }
}
