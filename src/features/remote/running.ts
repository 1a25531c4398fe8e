import type { Answer } from '../../proxy/answer.js';
import type { Running } from '../../proxy/feature.js';
import type { Log } from '../../proxy/services.js';
import { Connection } from './connection.js';
import { RemoteFetcher } from './fetcher.js';
import { readFontPath } from './font-url.js';
import { Fonts } from './fonts.js';
import { fontAnswer } from './lasting.js';
import { isListedHost, settings } from './settings.js';

export function start(_top: unknown, log: Log): Running {
  const connection = new Connection();
  const fonts = new Fonts(connection, log);

  async function serveFont(path: string, url: URL): Promise<Answer> {
    const font = await fonts.get(path, url);
    if (typeof font === 'number') return fontAnswer(font);
    const headers = {
      'content-type': font.type,
      'x-content-type-options': 'nosniff',
      // Only Google's files have a version in their names.
      'cache-control': `public, max-age=${(url.host === 'fonts.gstatic.com' ? 365 : 30) * 86_400}`,
      etag: font.etag,
    };
    return fontAnswer(200, headers, font.bytes);
  }

  return {
    fetcherFor: (site) => new RemoteFetcher(site, connection, fonts),
    route({ method, path, services }) {
      const url = method === 'GET' || method === 'HEAD' ? readFontPath(path) : undefined;
      const isListed = url && isListedHost(settings.of(services.settings), url);
      return isListed ? serveFont(path, url) : undefined;
    },
    close: () => connection.close(),
  };
}
