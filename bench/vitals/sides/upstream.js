/** Asks a side for a page, under the site's own host name. */
import { once } from 'node:events';
import http from 'node:http';
import https from 'node:https';
import { buffer } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { BenchError } from '../errors.js';

const HOP_BY_HOP = ['connection', 'keep-alive', 'transfer-encoding', 'upgrade'];
const TIMEOUT_MS = 60_000;

export const endToEnd = (headers) =>
  Object.fromEntries(Object.entries(headers).filter(([name]) => !HOP_BY_HOP.includes(name)));

/** `onHints` gets the Link header of each 103. */
export function send(address, options, onHints) {
  const { request } = address.startsWith('https:') ? https : http;
  return request(address, { ...options, agent: false }).on('information', (interim) => {
    if (interim.statusCode === 103 && interim.headers.link) onHints(interim.headers.link);
  });
}

async function fetchPage(address, url, userAgent) {
  const headers = {
    host: url.host,
    'x-forwarded-proto': 'https',
    'user-agent': userAgent,
    accept: 'text/html,application/xhtml+xml,image/avif,image/webp,*/*;q=0.8',
    // Without zstd, which Node 20 cannot read.
    'accept-encoding': 'gzip, deflate, br',
    'sec-fetch-dest': 'document',
    'sec-fetch-mode': 'navigate',
  };
  const hints = [];
  const signal = AbortSignal.timeout(TIMEOUT_MS);
  const options = { path: url.pathname + url.search, headers, signal };
  try {
    const request = send(address, options, (link) => hints.push(link));
    const [response] = await once(request.end(), 'response');
    const body = await buffer(response);
    return { status: response.statusCode, headers: endToEnd(response.headers), body, hints };
  } catch (error) {
    throw new BenchError(`${address} did not answer for ${url}: ${error.message || error.code}`);
  }
}

function requirePage({ status, headers }, address, url) {
  const type = headers['content-type'] ?? 'no type';
  if (status === 200 && type.startsWith('text/html')) return;
  const what = headers.location ? `to ${headers.location}` : type;
  throw new BenchError(`${address} answered ${status} (${what}) for ${url}, which is not a page.`);
}

/**
 * Asks until the answer repeats. Plugins build their files on a first view, and Hoistway reads
 * files and compresses better in the background. A page with random parts never repeats, and its
 * last answer is given.
 */
export async function settledPage(address, url, userAgent) {
  let last;
  for (let asked = 1, same = 1; ; asked++) {
    const page = await fetchPage(address, url, userAgent);
    requirePage(page, address, url);
    same = last?.body.equals(page.body) ? same + 1 : 1;
    last = page;
    const [needed, limit, pauseMs] = page.headers['x-hoistway'] ? [3, 15, 150] : [2, 3, 0];
    if (same >= needed || asked >= limit) return { ...page, isStable: same >= needed };
    await sleep(pauseMs);
  }
}

export async function settledImage(address, url) {
  const headers = {
    host: url.host,
    'x-forwarded-proto': 'https',
    accept: 'image/avif,image/webp,*/*',
  };
  for (const deadline = Date.now() + 5 * TIMEOUT_MS; Date.now() < deadline; await sleep(200)) {
    const [response] = await once(
      send(address, { path: url.pathname + url.search, headers }).end(),
      'response',
    );
    await buffer(response);
    if (!response.headers['x-hoistway']?.includes('pending')) return;
  }
  throw new BenchError(`${url} was not converted in time.`);
}
