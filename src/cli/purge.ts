/** `hoistway purge`: asks the admin port of a running Hoistway. */
import type { Command } from 'commander';
import { AdminClient, notHoistway } from '../admin/client.js';
import { readJson } from '../json.js';
import { settingsOf } from './flags.js';

export interface PurgeFlags {
  prefix?: string[];
  site?: string[];
}

interface Answer {
  purged?: number;
  pages?: number;
  pending?: boolean;
}

export async function purge(urls: string[], flags: PurgeFlags, command: Command): Promise<void> {
  const { admin } = settingsOf(command, { origin: 'http://localhost' });
  const client = new AdminClient(admin, 'HOISTWAY_PURGE_FAILED');
  const parts = Object.entries({ page: urls, prefix: flags.prefix, host: flags.site }).flatMap(
    ([name, values = []]) => values.map((value) => `?${name}=${encodeURIComponent(value)}`),
  );
  for (const query of parts.length > 0 ? parts : ['']) {
    const { text } = await client.ask('POST', `/purge${query}`, 'application/json');
    const { purged, pages, pending } = (readJson(text) ?? {}) as Answer;
    if (typeof purged !== 'number') throw client.fault(notHoistway);
    const counts = [pages !== undefined && `Pages purged: ${pages}.`, `Files purged: ${purged}.`];
    const note = pending && 'The shared store is down, and will be emptied when it is back.';
    process.stdout.write(`${[...counts, note].filter(Boolean).join(' ')}\n`);
  }
}
