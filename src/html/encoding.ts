/** https://html.spec.whatwg.org/multipage/parsing.html#determining-the-character-encoding */
import { MIMEType } from 'node:util';
import { normalizeEncoding, TextDecoder } from '@exodus/bytes/encoding.js';
import sniff from 'html-encoding-sniffer';
import { attribute, type Element } from './page.js';
import { remembered } from './remember.js';

const NOT_ASCII_COMPATIBLE = new Set(['utf-16le', 'utf-16be', 'iso-2022-jp', 'replacement']);
const CHARSET_IN_CONTENT = /charset\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s;]+))/i;

/** Past the start of a page, U+FEFF is a character like any other. */
const decoderFor = remembered((name) => new TextDecoder(name, { ignoreBOM: true }));

/** Decodes a part of a page. With no encoding it guesses windows-1252, as most browsers do. */
export function decodeText(bytes: Uint8Array, encoding: string | undefined): string {
  return decoderFor(encoding ?? 'windows-1252').decode(bytes);
}

export function keepsAscii(encoding: string | undefined): boolean {
  return encoding === undefined || !NOT_ASCII_COMPATIBLE.has(encoding);
}

/** What the byte-order mark, the header or a meta tag in the first 1,024 bytes says. */
export function sniffEncoding(
  bytes: Uint8Array,
  contentType: string | undefined,
): string | undefined {
  const name = sniff(bytes, {
    transportLayerEncodingLabel: charsetOf(contentType),
    defaultEncoding: '',
  });
  return name ? name.toLowerCase() : undefined;
}

/** Browsers start over when the head names an encoding later than they looked for one. */
export function lateEncoding(elements: Element[]): string | undefined {
  for (const element of elements) {
    if (element.name !== 'meta' || element.parent !== 'head') continue;
    const name = normalizeEncoding(attribute(element, 'charset') ?? pragmaCharset(element) ?? '');
    if (!name) continue;
    if (name.startsWith('utf-16')) return 'utf-8';
    return name === 'x-user-defined' ? 'windows-1252' : name;
  }
  return undefined;
}

function pragmaCharset(meta: Element): string | undefined {
  if (attribute(meta, 'http-equiv')?.toLowerCase() !== 'content-type') return undefined;
  const match = CHARSET_IN_CONTENT.exec(attribute(meta, 'content') ?? '');
  return match?.[1] ?? match?.[2] ?? match?.[3];
}

/** The encoding that a Content-Type names. */
export function charsetOf(contentType: string | undefined): string | undefined {
  if (contentType === undefined) return undefined;
  try {
    return normalizeEncoding(new MIMEType(contentType).params.get('charset') ?? '') ?? undefined;
  } catch {
    // Browsers ignore a type that does not parse.
    return undefined;
  }
}
