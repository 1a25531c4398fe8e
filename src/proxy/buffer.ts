import type { Readable } from 'node:stream';

/**
 * Reads a body whole. Past `maxBytes` it puts back what it has read and gives `undefined`, so that
 * the stream can be sent on from its first byte.
 */
export function bufferBody(stream: Readable, maxBytes: number): Promise<Buffer | undefined> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let length = 0;

    function onData(chunk: Buffer): void {
      chunks.push(chunk);
      length += chunk.length;
      if (length <= maxBytes) return;
      stream.pause().off('data', onData).off('end', onEnd).off('error', reject);
      stream.unshift(Buffer.concat(chunks, length));
      resolve(undefined);
    }

    function onEnd(): void {
      resolve(Buffer.concat(chunks.splice(0), length));
    }

    stream.on('data', onData).on('end', onEnd).on('error', reject);
  });
}
