/** Lets a request go on at the origin after its visitor has left, within bounds. */
import { EventEmitter } from 'node:events';
import type { Exchange } from '../exchange.js';

const maxMs = 60_000;
const maxAtOnce = 100;

let outlasting = 0;

/**
 * The request's abort signal, and a function to call once the origin has answered or failed. A
 * request that was not sent whole ends with its visitor, since the origin would wait for the rest.
 */
export function outlast(
  exchange: Exchange,
  isSentWhole: () => boolean,
): { signal: EventEmitter; settle: () => void } {
  const signal = new EventEmitter();
  let timer: NodeJS.Timeout | undefined;
  function onAbort(): void {
    if (!isSentWhole() || outlasting >= maxAtOnce) return void signal.emit('abort');
    outlasting++;
    timer = setTimeout(() => signal.emit('abort'), maxMs).unref();
  }
  function settle(): void {
    exchange.off('abort', onAbort);
    if (timer) outlasting--;
    clearTimeout(timer);
    timer = undefined;
  }
  exchange.once('abort', onAbort);
  return { signal, settle };
}
