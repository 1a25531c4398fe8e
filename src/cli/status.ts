/** `hoistway status`: prints what the status page of a running Hoistway opens with. */
import type { Command } from 'commander';
import { AdminClient } from '../admin/client.js';
import { harmless } from '../display/wording.js';
import { settingsOf } from './flags.js';

export interface StatusFlags {
  site?: string;
}

export async function status({ site }: StatusFlags, command: Command): Promise<void> {
  const { admin } = settingsOf(command, { origin: 'http://localhost' });
  const client = new AdminClient(admin, 'HOISTWAY_STATUS_FAILED');
  // A reader such as head may have had enough.
  process.stdout.on('error', ({ code }: NodeJS.ErrnoException) =>
    process.exit(code === 'EPIPE' ? 0 : 1),
  );
  for (let part = 1, hasMore = true; hasMore; part++) {
    const query = site === undefined ? `part=${part}` : `site=${encodeURIComponent(site)}`;
    const { headers, text } = await client.ask('GET', `/?${query}`, 'text/plain');
    if (part === 1 && !text.startsWith('Hoistway is '))
      throw client.fault(
        "this is not Hoistway's admin port, or that of an older release, which needs a restart.",
      );
    process.stdout.write(text.split('\n').map(harmless).join('\n'));
    hasMore = headers.link === `<?part=${part + 1}>; rel=next`;
  }
}
