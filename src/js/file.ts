/** https://html.spec.whatwg.org/multipage/webappapis.html#fetch-a-classic-script */
import { createHash } from 'node:crypto';
import { getBOMEncoding, legacyHookDecode } from '@exodus/bytes/encoding.js';
import { charsetOf } from '../html/encoding.js';
import { type Facts, type Unread, weightOfFacts } from './facts.js';
import type { Kind } from './read.js';
import { readOnThread } from './thread.js';

/** The longest file that can be written into a page, or read again beside another's aliases. */
export const maxKeptBytes = 128 * 1024;

export interface ScriptFile {
  facts: Facts;
  size: number;
  /** Of its bytes, in the form of the integrity attribute. */
  digest: string;
  /** Kept of a short one. */
  text: string | undefined;
  /** Its response forbids transforming it. */
  isSealed?: boolean;
}

/** An estimate of the memory that it holds. */
export function weightOfScript(file: ScriptFile): number {
  return weightOfFacts(file.facts) + 2 * (file.text?.length ?? 0);
}

export function digestOf(content: Buffer | string): string {
  return `sha256-${createHash('sha256').update(content).digest('base64')}`;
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
  const digest = digestOf(bytes);
  if (known?.digest === digest && (known.text ?? text) === text) return known;
  const facts = await readOnThread(text, kind);
  if (typeof facts === 'string') return facts;
  return {
    facts,
    size: bytes.length,
    digest,
    text: bytes.length > maxKeptBytes ? undefined : text,
  };
}
