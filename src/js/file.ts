/** https://html.spec.whatwg.org/multipage/webappapis.html#fetch-a-classic-script */
import { getBOMEncoding, legacyHookDecode } from '@exodus/bytes/encoding.js';
import { integrityOf } from '../digest.js';
import { charsetOf } from '../html/encoding.js';
import { Sharing } from '../sharing.js';
import type { Facts, Unread } from './facts.js';
import type { Kind } from './read.js';
import { readOnThread } from './thread.js';

/** The longest file that can be written into a page, or read again beside another's aliases. */
export const maxKeptBytes = 128 * 1024;

export interface ScriptFile {
  facts: Facts;
  size: number;
  /** The hash of its bytes, in the form of the integrity attribute. */
  digest: string;
  /** Kept only up to `maxKeptBytes`. */
  text: string | undefined;
  /** Its response forbids transforming it. */
  isSealed?: boolean;
  /** It was read from another host. The digests are in the form of the integrity attribute. */
  external?: { digests: string[] };
}

/** An estimate of the memory that it holds. */
export function weightOfScript({ facts, text = '' }: ScriptFile): number {
  const { now, ever, defines, offers, words } = facts;
  const names = now.uses.size + ever.uses.size + defines.size + offers.size + words.size;
  return 2048 + 64 * names + 2 * text.length;
}

const shared = new Sharing<ScriptFile>(({ facts }) => facts);

/** Files of the same content get the same reading, whatever their hosts and URLs. */
export async function readScriptFile(
  { bytes, contentType }: { bytes: Buffer; contentType: string | undefined },
  kind: Kind,
  pageEncoding: string | undefined,
): Promise<ScriptFile | Unread> {
  const named = getBOMEncoding(bytes) ?? charsetOf(contentType) ?? pageEncoding;
  const encoding = kind === 'module' ? 'utf-8' : (named ?? 'utf-8');
  const digest = integrityOf(bytes);
  const key = `${digest} ${kind} ${encoding}`;
  const known = shared.get(key);
  if (known) return known;
  const text = legacyHookDecode(bytes, encoding);
  const facts = (await readOnThread([[text, kind]]))[0]!;
  if (typeof facts === 'string') return facts;
  const size = bytes.length;
  return shared.add(key, { facts, size, digest, text: size > maxKeptBytes ? undefined : text });
}
