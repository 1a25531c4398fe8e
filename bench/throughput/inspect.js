/** Reads whole answers, which the load generator cannot afford to. */
import { gzipSync } from 'node:zlib';
import { decodeBody } from '../../dist/http/codings/decode.js';
import { request } from '../../test/support/servers.js';

const titleOf = (bytes) => /<title\b.*?<\/title>/is.exec(bytes.toString('latin1'))?.[0];
const endOf = (bytes) => /<\/html>.*/is.exec(bytes.toString('latin1'))?.[0];

/**
 * Takes each answer through Hoistway, one at a time. Gives the X-Hoistway values, how many answers
 * were cut or another's, and the size as sent over what gzip level 6 makes of the same pages.
 */
export async function inspect(hoistway, replay, answers, headers) {
  const outcomes = new Set();
  let [wrong, sent, gzipped] = [0, 0, 0];
  for (const [path, next] of answers) {
    const answer = next();
    const served = Buffer.concat((answer.parts ?? [answer.bytes]).map((part) => Buffer.from(part)));
    replay.play(new Map([[path, () => answer]]));
    const res = await request(hoistway, path, { headers });
    const page = await decodeBody(res.bytes, res.headers['content-encoding'], Infinity);
    const isWhole =
      res.status === 200 &&
      Buffer.isBuffer(page) &&
      [titleOf, endOf].every((partOf) => partOf(page) === partOf(served));
    if (!isWhole) wrong++;
    outcomes.add(res.headers['x-hoistway']);
    sent += res.bytes.length;
    gzipped += gzipSync(page, { level: 6 }).length;
  }
  return { outcomes, wrong, size: sent / gzipped };
}
