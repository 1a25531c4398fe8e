import { readFile } from 'node:fs/promises';
import { buildConnector, Pool } from 'undici';
import type { Settings } from '../config/schema.js';

const connectMs = 10_000;
/** An import or an update in wp-admin can work for a long time before its first byte. */
const answerMs = 60 * 60_000;

/** Connections to the configured origin. A pool cannot reach another server, whatever it is sent. */
export async function connectOrigin(settings: Settings): Promise<Pool> {
  const connect = buildConnector({
    ca: settings.originCa === undefined ? undefined : await readFile(settings.originCa),
    timeout: connectMs,
    allowH2: false,
  });
  return new Pool(new URL(settings.origin).origin, {
    // undici takes the TLS name from the Host header, which the visitor chooses. Without one it
    // falls back on the origin's.
    connect: (options, callback) => connect({ ...options, servername: undefined }, callback),
    maxHeaderSize: settings.limits.headerBytes,
    headersTimeout: answerMs,
    // An event stream may be silent for as long as its visitor cares to wait.
    bodyTimeout: 0,
  });
}
