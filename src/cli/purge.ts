/** `hoistway purge`: asks the admin port of a running Hoistway. */
import type { Command } from 'commander';
import { request } from 'undici';
import { HoistwayError } from '../errors.js';
import { settingsOf } from './flags.js';

export interface PurgeFlags {
  prefix?: string[];
  site?: string[];
}

interface Answer {
  purged?: number;
  pages?: number;
  pending?: boolean;
  error?: string;
}

const anyAddress: Record<string, string> = { '0.0.0.0': '127.0.0.1', '::': '::1' };

export async function purge(urls: string[], flags: PurgeFlags, command: Command): Promise<void> {
  const { admin } = settingsOf(command, { origin: 'http://localhost' });
  const host = anyAddress[admin.host] ?? admin.host;
  const address = `http://${host.includes(':') ? `[${host}]` : host}:${admin.port}`;
  const fail = (cause: string): never => {
    throw new HoistwayError('HOISTWAY_PURGE_FAILED', `${address}: ${cause}`);
  };
  const parts = Object.entries({ page: urls, prefix: flags.prefix, host: flags.site }).flatMap(
    ([name, values = []]) => values.map((value) => `?${name}=${encodeURIComponent(value)}`),
  );
  for (const query of parts.length > 0 ? parts : ['']) {
    const headers = admin.token
      ? { authorization: `Basic ${Buffer.from(`:${admin.token}`).toString('base64')}` }
      : {};
    const { body } = await request(`${address}/purge${query}`, {
      method: 'POST',
      headers,
      headersTimeout: 30_000,
    }).catch(({ message }: Error) =>
      fail(`no admin port answers (${message}). Is Hoistway running?`),
    );
    const { purged, pages, pending, error } = (await body.json().catch(() => ({}))) as Answer;
    if (typeof purged !== 'number') fail(error ?? "this is not Hoistway's admin port.");
    const counts = [pages !== undefined && `Pages purged: ${pages}.`, `Files purged: ${purged}.`];
    const note = pending && 'The shared store is down, and will be emptied when it is back.';
    process.stdout.write(`${[...counts, note].filter(Boolean).join(' ')}\n`);
  }
}
