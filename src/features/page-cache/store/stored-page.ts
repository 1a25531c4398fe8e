/** A page as the origin sent it to nobody in particular, and its form in a shared store. */
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import { z } from 'zod';
import { own } from '../../../http/codings/encode.js';
import { inTurn } from '../../../http/codings/turns.js';

const head = z.object({
  key: z.string(),
  place: z.object({ entry: z.string().optional(), site: z.string(), path: z.string() }),
  /** The last purge before its fetch began. */
  mark: z.string(),
  madeAt: z.number(),
  freshUntil: z.number(),
  usableUntil: z.number(),
  vary: z.array(z.string()),
  /** None of them describes the bytes. */
  headers: z.record(z.string(), z.union([z.string(), z.array(z.string()), z.undefined()])),
  /** Of the decoded bytes. */
  digest: z.string(),
  /** A digest of the sheets and scripts that it was first rewritten with. */
  files: z.string().optional(),
});

export interface StoredPage extends z.infer<typeof head> {
  gzipped: Buffer;
}

/** Under a request's key where the page varies, it says by what. */
const signpost = z.strictObject({ vary: z.array(z.string()) });
export type Signpost = z.infer<typeof signpost>;

export async function compact(bytes: Buffer): Promise<Buffer> {
  return own(await inTurn(() => promisify(gzip)(bytes, { level: 4 })));
}

/** A line of JSON, and then the bytes. */
export function pack({ gzipped, ...rest }: Signpost & { gzipped?: Buffer }): Buffer {
  return Buffer.concat([Buffer.from(`${JSON.stringify(rest)}\n`), gzipped ?? Buffer.alloc(0)]);
}

/** Whatever is not in this version's form is a miss. */
export function unpack(bytes: Buffer): StoredPage | Signpost | undefined {
  const end = bytes.indexOf('\n');
  const given = readJson(bytes.toString('utf8', 0, end));
  const { data } = head.safeParse(given);
  return data ? { ...data, gzipped: own(bytes.subarray(end + 1)) } : signpost.safeParse(given).data;
}

export function readJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
