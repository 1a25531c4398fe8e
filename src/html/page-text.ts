/** Turns spans of the latin1 source into the text that a browser has. */
import { decodeHTMLAttribute } from 'entities/decode';
import { decodeText } from './encoding.js';

const NEEDS_DECODING = /[&\r\0\x80-\xff]/;
const NOT_ASCII = /[\x80-\uffff]/;

export function asciiLowerCase(text: string): string {
  if (!NOT_ASCII.test(text)) return text.toLowerCase();
  return text.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
}

export function decodeName(raw: string, encoding: string | undefined): string {
  return asciiLowerCase(NEEDS_DECODING.test(raw) ? decodeCharacters(raw, encoding) : raw);
}

export function decodeValue(raw: string, encoding: string | undefined): string {
  return NEEDS_DECODING.test(raw) ? decodeHTMLAttribute(decodeCharacters(raw, encoding)) : raw;
}

/** For raw text, such as a script's or a style's, which has no character references. */
export function decodeSource(raw: string, encoding: string | undefined): string {
  return NOT_ASCII.test(raw) ? decodeText(Buffer.from(raw, 'latin1'), encoding) : raw;
}

function decodeCharacters(raw: string, encoding: string | undefined): string {
  return decodeSource(raw, encoding).replace(/\r\n?/g, '\n').replaceAll('\0', '\ufffd');
}
