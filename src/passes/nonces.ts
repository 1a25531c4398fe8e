/**
 * Tells when two pages differ only in words that no pass can care about, so that the edits for one
 * are the edits for the other. Such a word, a nonce or a timestamp, occurs nowhere in what the
 * passes read of the page's markup or in the names of its CSS. It may stand in text, a comment, a
 * script or an ordinary attribute. A pass that reads more must add it to `vocabularyOf`.
 */
import type { Sheet } from '../css/sheet.js';
import { attribute, type Page, type Span } from '../html/page.js';

/** With a digit and this length, it is no keyword of HTML, CSS or JavaScript. */
const nonce = /^(?=.*\d)[a-z\d]{8,128}$/i;
const wordCharacter = /[a-z\d]/i;
/** Each costs a part of its own in the gzip stream. */
const maxNonces = 12;

/** The words in which two pages of one length differ. Undefined where there are too many. */
export function differingWords(one: Buffer, other: Buffer): Span[] | undefined {
  const isWord = (at: number): boolean => wordCharacter.test(one.toString('latin1', at, at + 1));
  const words: Span[] = [];
  for (let at = 0; at < one.length; at++) {
    if (one[at] === other[at]) continue;
    let [start, end] = [at, at + 1];
    while (start > 0 && at - start <= 128 && isWord(start - 1)) start--;
    while (end - at <= 128 && isWord(end)) end++;
    if (words.push({ start, end }) > maxNonces) return undefined;
    at = end - 1;
  }
  return words;
}

/** The words that look like a nonce and yet have a meaning, in lower case. */
export function vocabularyOf(page: Page, url: URL, sheets: Sheet[]): string {
  const texts = [url.href, ...page.names, ...page.attributeNames, ...page.variableStyles];
  for (const element of page.elements) {
    // As in <meta name="csrf-token" content="…">.
    const isNote = element.name === 'meta' && attribute(element, 'http-equiv') === undefined;
    for (const { name, start, end, value } of element.attributes) {
      if (!(isNote && name === 'content')) texts.push(page.source.slice(start, end), value);
    }
    if (element.name === 'style') texts.push(page.source.slice(element.start, element.end));
  }
  for (const { names, keyframes } of sheets) texts.push([...names, ...keyframes].join(' '));
  const words =
    texts
      .join(' ')
      .toLowerCase()
      .match(/[a-z\d]{8,}/g) ?? [];
  return [...new Set(words)].filter((word) => /\d/.test(word)).join(' ');
}

export function isNonce(page: Buffer, { start, end }: Span, vocabulary: string): boolean {
  const word = page.toString('latin1', start, end);
  // After these it could be a character reference, which stands for other text.
  const before = page.toString('latin1', start - 1, start);
  if (before === '&' || before === '#') return false;
  return nonce.test(word) && !vocabulary.includes(word.toLowerCase());
}
