/** Answers for every host but the site's own. */
import { once } from 'node:events';
import { readFileSync, statSync } from 'node:fs';
import { extname, join } from 'node:path';
import { startOtherHosts } from '../../../test/features/remote/hosts.js';
import { createServer } from 'node:http';
import { gzipSync } from 'node:zlib';
import { fontSheet } from './font-sheet.js';

const FONT_FILE_HOSTS = {
  'fonts.googleapis.com': 'fonts.gstatic.com',
  'fonts.bunny.net': 'fonts.bunny.net',
};

const DAY = 86_400;

const TYPES = { css: 'text/css', js: 'text/javascript', woff2: 'font/woff2' };

function fromFolder({ hostname, pathname }, folder) {
  const path = join(folder, hostname, pathname);
  if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return undefined;
  const type = TYPES[extname(path).slice(1)] ?? 'application/octet-stream';
  const file = { body: readFileSync(path), maxAge: 365 * DAY, 'content-type': type };
  return type.startsWith('text/')
    ? { ...file, body: gzipSync(file.body), 'content-encoding': 'gzip' }
    : file;
}

function answerTo(url, destination, font) {
  const fileHost = FONT_FILE_HOSTS[url.hostname];
  if (fileHost && url.searchParams.has('family')) {
    const body = gzipSync(fontSheet(url, `https://${fileHost}`));
    return { body, maxAge: DAY, 'content-type': 'text/css', 'content-encoding': 'gzip' };
  }
  if (Object.values(FONT_FILE_HOSTS).includes(url.hostname)) {
    return { body: font, maxAge: 365 * DAY, 'content-type': 'font/woff2' };
  }
  if (destination === 'script' || url.pathname.endsWith('.js')) {
    return { body: 'void 0;\n', maxAge: 900, 'content-type': 'text/javascript' };
  }
  return { status: 404, body: '', maxAge: 0, 'content-type': 'text/plain' };
}

/** `env` leads Hoistway's own requests to them too. */
export async function startStandIns(socket, font, folder) {
  function serve(request, response) {
    const address = `https://${request.headers.host}${request.url}`;
    if (!URL.canParse(address)) return response.writeHead(400).end();
    const url = new URL(address);
    const answer =
      (folder && fromFolder(url, folder)) || answerTo(url, request.headers['sec-fetch-dest'], font);
    const { status = 200, body, maxAge, ...headers } = answer;
    response.writeHead(status, {
      ...headers,
      'content-length': Buffer.byteLength(body),
      'cache-control': `max-age=${maxAge}`,
      'access-control-allow-origin': '*',
      'timing-allow-origin': '*',
    });
    response.end(body);
  }
  const [server, secure] = [createServer(serve), await startOtherHosts(serve)];
  await once(server.listen(socket), 'listening');
  function stop() {
    secure.stop();
    server.close().closeAllConnections();
  }
  return { socket, env: secure.env, stop };
}
