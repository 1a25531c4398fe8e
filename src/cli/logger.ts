import { pino, destination, type Logger } from 'pino';
import type { Settings } from '../config/schema.js';

const BACKLOG_BYTES = 16 * 1024 * 1024;

/** The log on standard output: readable on a terminal, and JSON lines elsewhere. */
export async function createLogger({ level, format }: Settings['log']): Promise<Logger> {
  if (format === 'pretty' || (format === 'auto' && process.stdout.isTTY)) {
    // Loaded only here, so that a server does not pay for it.
    const { default: pretty } = await import('pino-pretty');
    const stream = pretty({
      colorize: process.stdout.isTTY && process.stdout.hasColors(),
      singleLine: true,
      sync: true,
      translateTime: 'SYS:HH:MM:ss.l',
    });
    return pino({ level, base: null }, stream);
  }
  return pino(
    {
      level,
      base: null,
      formatters: { level: (label) => ({ level: label }) },
    },
    // A stalled log reader must neither hold up requests nor fill the memory.
    // Lines go out in batches, since each write wakes another thread.
    destination({ sync: false, maxLength: BACKLOG_BYTES, minLength: 8192, periodicFlush: 50 }),
  );
}
