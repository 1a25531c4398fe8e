/** A front that lets a page arrive in pieces, so that the parser stops where a case needs it to. */
import { setTimeout } from 'node:timers/promises';
import { request, startOrigin } from '../../../support/servers.js';

const PAUSE_MS = 500;

/** Relays requests to `server`. A page's pieces end at the matches of `pauseAt`. */
export function startPausingFront(t, server, pauseAt) {
  return startOrigin(t, async (asked, response) => {
    const { status, headers, bytes, text } = await request(server, asked.url, {
      headers: { ...asked.headers, 'accept-encoding': 'identity' },
    });
    response.writeHead(status, headers);
    const isPage = headers['content-type']?.startsWith('text/html');
    for (const [index, piece] of (isPage ? text.split(pauseAt) : [bytes]).entries()) {
      if (index > 0) await setTimeout(PAUSE_MS);
      response.write(piece);
    }
    response.end();
  });
}
