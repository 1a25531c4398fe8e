import { errors } from 'undici';
import type { OriginResponse } from '../forward/forward.js';
import type { Visit } from '../visit.js';

/**
 * Reads a page whole, into memory that nothing else shares. Where it gives a reason instead, it has
 * put back what it read, so that the page can stream through from its first byte.
 */
export function bufferPage(
  { exchange, services }: Visit,
  { headers, stream }: OriginResponse,
): Promise<Buffer | 'page-too-large' | 'busy'> {
  const { limits, timeouts } = services.settings;
  return new Promise((resolve, reject) => {
    if (stream.errored) throw stream.errored;
    // With its room taken at once, a page that is let in is not turned away half read.
    const stated = Number(headers['content-length']) || 0;
    if (!exchange.take(stated)) return resolve('busy');
    const chunks: Buffer[] = [];
    let length = 0;
    const giveUp = (): unknown => stream.destroy(new errors.BodyTimeoutError());
    const silence = setTimeout(giveUp, timeouts.pageMs);

    function stop(): void {
      clearTimeout(silence);
      stream.off('data', onData).off('end', onEnd).off('error', onError);
    }

    function onData(chunk: Buffer): void {
      chunks.push(chunk);
      length += chunk.length;
      silence.refresh();
      if (length <= limits.pageBytes && (stated > 0 || exchange.take(chunk.length))) return;
      stream.pause();
      stop();
      stream.unshift(Buffer.concat(chunks, length));
      // What was read goes out in one write.
      exchange.holdWhileSending();
      exchange.reply.raw.once('drain', () => exchange.holdWhileSending(0));
      resolve(length > limits.pageBytes ? 'page-too-large' : 'busy');
    }

    function onEnd(): void {
      stop();
      const bytes = Buffer.allocUnsafeSlow(length);
      let at = 0;
      for (const chunk of chunks.splice(0)) at += chunk.copy(bytes, at);
      resolve(bytes);
    }

    function onError(error: Error): void {
      stop();
      reject(error);
    }

    stream.on('data', onData).on('end', onEnd).on('error', onError);
  });
}
