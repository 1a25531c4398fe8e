/** A page as the origin sent it to nobody in particular, and its form in a shared store. */
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import { z } from 'zod';
import { copyToKeep } from '../../../http/codings/encode.js';
import { inTurn } from '../../../http/codings/turns.js';
import { readJson } from '../../../json.js';

const head = z.object({
  key: z.string(),
  place: z.object({
    entry: z.string().optional(),
    site: z.string(),
    path: z.string(),
    posts: z.array(z.number()).optional(),
  }),
  /** The last purge before its fetch began. */
  mark: z.string(),
  madeAt: z.number(),
  freshUntil: z.number(),
  usableUntil: z.number(),
  vary: z.array(z.string()),
  /** Without those that describe the origin's bytes, such as the length and the coding. */
  headers: z.record(z.string(), z.union([z.string(), z.array(z.string()), z.undefined()])),
  /** A digest of the decoded bytes. */
  digest: z.string(),
  /** A digest of the sheets and scripts that it was first rewritten with. */
  files: z.string().optional(),
});

export interface StoredPage extends z.infer<typeof head> {
  gzipped: Buffer;
}

/** Where a page has `Vary`, this stands under its URL and names the headers that complete its keys. */
const varyRecord = z.strictObject({ vary: z.array(z.string()) });
export type VaryRecord = z.infer<typeof varyRecord>;

export async function gzipForStore(bytes: Buffer): Promise<Buffer> {
  return copyToKeep(await inTurn(() => promisify(gzip)(bytes, { level: 4 })));
}

/** A line of JSON, and then the bytes. */
export function pack({ gzipped, ...rest }: VaryRecord & { gzipped?: Buffer }): Buffer {
  return Buffer.concat([Buffer.from(`${JSON.stringify(rest)}\n`), gzipped ?? Buffer.alloc(0)]);
}

/** Whatever is not in this version's form is a miss. */
export function unpack(bytes: Buffer): StoredPage | VaryRecord | undefined {
  const end = bytes.indexOf('\n');
  const given = readJson(bytes.toString('utf8', 0, end));
  const { data } = head.safeParse(given);
  return data
    ? { ...data, gzipped: copyToKeep(bytes.subarray(end + 1)) }
    : varyRecord.safeParse(given).data;
}
