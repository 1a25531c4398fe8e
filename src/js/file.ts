/** https://html.spec.whatwg.org/multipage/webappapis.html#fetch-a-classic-script */
import { createHash } from 'node:crypto';
import { getBOMEncoding, legacyHookDecode } from '@exodus/bytes/encoding.js';
import { charsetOf } from '../html/encoding.js';
import { type Facts, type Unread, weightOfFacts } from './facts.js';
import type { Kind } from './read.js';
import { readOnThread } from './thread.js';

export interface ScriptFile {
  facts: Facts;
  size: number;
  /** Names its text. */
  digest: string;
}

/** An estimate of the memory that it holds. */
export function weightOfScript(file: ScriptFile): number {
  return weightOfFacts(file.facts);
}

/** `known` is an earlier reading, which stands if the text has not changed. */
export async function readScriptFile(
  { bytes, contentType }: { bytes: Buffer; contentType: string | undefined },
  kind: Kind,
  pageEncoding: string | undefined,
  known?: ScriptFile,
): Promise<ScriptFile | Unread> {
  const named = getBOMEncoding(bytes) ?? charsetOf(contentType) ?? pageEncoding;
  const text = legacyHookDecode(bytes, kind === 'module' ? 'utf-8' : (named ?? 'utf-8'));
  const digest = createHash('sha256').update(text).digest('base64');
  if (known?.digest === digest) return known;
  const facts = await readOnThread(text, kind);
  return typeof facts === 'string' ? facts : { facts, size: bytes.length, digest };
}
