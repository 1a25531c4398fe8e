/** Removes comments and spare white space. Every other token keeps its source text. */
import { type CSSToken, TokenType } from '@csstools/css-tokenizer';
import { inAscii } from './escapes.js';
import { isBlank } from './statements.js';

/** The tokens after and before which white space means nothing. */
interface Spare {
  after: Set<string>;
  before: Set<string>;
}

const spare = {
  selector: { after: new Set([',', '>', '~', '(']), before: new Set([',', '>', '~', ')']) },
  value: { after: new Set([',', '(']), before: new Set([',', ')']) },
  // A style query compares its white space too.
  prelude: { after: new Set<string>(), before: new Set<string>() },
} satisfies Record<string, Spare>;

/** A hexadecimal escape swallows one space that follows it. */
const openEscape = /\\[\da-f]{1,6}$/i;

export function minify(tokens: CSSToken[], kind: keyof typeof spare): string {
  const { after, before } = spare[kind];
  let text = '';
  let previous: CSSToken | undefined;
  let gap = '';
  let bracketed = false;
  for (const token of tokens) {
    if (isBlank(token)) {
      // A comment alone separates tokens without being a descendant combinator.
      gap = token[0] === TokenType.Whitespace || gap === ' ' ? ' ' : '/**/';
      continue;
    }
    if (gap && previous) {
      const joins = after.has(previous[1]) || before.has(token[1]);
      // `~ =` in an attribute selector and `-- >` would each become one token.
      const needed = !joins || bracketed || previous[1].endsWith('--');
      const opensCall = previous[0] === TokenType.Function && kind !== 'prelude';
      if (needed && !opensCall) text += gap === ' ' && openEscape.test(previous[1]) ? '  ' : gap;
    }
    if (token[0] === TokenType.OpenSquare) bracketed = true;
    else if (token[0] === TokenType.CloseSquare) bracketed = false;
    text += token[1];
    previous = token;
    gap = '';
  }
  return text;
}

/** The same CSS in a form that cannot end a style element and, if asked, is all ASCII. */
export function embeddable(text: string, ascii: boolean): string {
  const safe = text.includes('</')
    ? text.replace(/<\/(s)(?=tyle)/gi, (_, letter: string) => `</${hexEscape(letter)}`)
    : text;
  return ascii ? inAscii(safe) : safe;
}

export function quoted(text: string): string {
  return `"${text.replace(/["\\\n\r\f]/g, hexEscape)}"`;
}

function hexEscape(character: string): string {
  return `\\${character.codePointAt(0)?.toString(16)} `;
}
