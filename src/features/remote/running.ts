/** What a process has for other hosts. It is loaded only where `remote.enabled` is set. */

import type { BaseLogger } from 'pino';
import type { Settings } from '../../config/schema.js';
import { Connection } from './connection.js';
import { RemoteFetcher } from './fetcher.js';
import { Fonts } from './fonts.js';

export class Remote {
  private readonly connection = new Connection();
  readonly fonts: Fonts;

  constructor(log: Pick<BaseLogger, 'warn'>) {
    this.fonts = new Fonts(this.connection, log);
  }

  fetcherFor(settings: Settings): RemoteFetcher {
    return new RemoteFetcher(settings, this.connection, this.fonts);
  }

  close(): Promise<void> {
    return this.connection.close();
  }
}
