import { setTimeout as sleep } from 'node:timers/promises';
import { answer, request } from '../../support/servers.js';

export const browser = { accept: 'image/avif,image/webp,image/apng,*/*;q=0.8' };

export const picture = (bytes, headers) =>
  answer(bytes, {
    'content-type': 'image/jpeg',
    'cache-control': 'max-age=86400',
    etag: '"own"',
    ...headers,
  });

/** The answer once no copy is pending. */
export async function settled(proxy, path, headers = browser) {
  for (; ; await sleep(25)) {
    const response = await request(proxy, path, { headers });
    if (!response.headers['x-hoistway'].includes('pending')) return response;
  }
}
