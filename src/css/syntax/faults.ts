/** Finds the first mistake in CSS that an operator wrote. A browser would skip it in silence. */
import { type CSSToken, tokenize, TokenType } from '@csstools/css-tokenizer';
import { closerOf, isBlank, valueOf } from './statements.js';
import { isRelative, urlTokens } from './urls.js';

export interface CssFault {
  offset: number;
  message: string;
}

const at = (token: CSSToken, message: string): CssFault => ({ offset: token[2], message });

export function findFault(css: string): CssFault | undefined {
  let unreadable: CssFault | undefined;
  const tokens = tokenize(
    { css },
    {
      onParseError: ({ sourceStart }) =>
        (unreadable ??= {
          offset: sourceStart,
          message: 'A string, comment, url() or escape is not closed or not valid.',
        }),
    },
  ).filter((token) => !isBlank(token) && token[0] !== TokenType.EOF);
  const relative = urlTokens(tokens).find((token) => {
    const value = valueOf(token);
    return /^file:/i.test(value) || (isRelative(value) && !value.startsWith('/'));
  });
  // Text pasted from a web page has these, and CSS takes them for letters.
  const pasted = tokens.find(
    ([type, text]) => type !== TokenType.String && text.includes('\u00A0'),
  );
  const imported = tokens.find(([, text]) => /^@(import|namespace)$/i.test(text));
  return (
    unreadable ??
    (pasted && at(pasted, 'This line has a no-break space. Type a plain one instead.')) ??
    structureFault(tokens) ??
    (imported && at(imported, `${imported[1]} is not supported here.`)) ??
    (relative && at(relative, 'This file is not served, so a URL has to start with / or https://.'))
  );
}

function structureFault(tokens: CSSToken[]): CssFault | undefined {
  const open: CSSToken[] = [];
  /** The declaration, or the prelude of a rule, so far. */
  let statement: CSSToken[] = [];
  for (const token of tokens) {
    const [type, text] = token;
    const atStatementLevel = open.every(([opener]) => opener === TokenType.OpenCurly);
    if (atStatementLevel && /^[{};]$/.test(text)) {
      if (text === '}' && open.length === 0) return at(token, 'This } closes nothing.');
      if (text === ';' && open.length + statement.length === 0) {
        return at(token, 'This ; would void the rule after it.');
      }
      const fault =
        text === '{' ? preludeFault(statement, token) : endFault(statement, open.length);
      if (fault) return fault;
      statement = [];
    } else if (atStatementLevel) statement.push(token);

    if (closerOf(token)) open.push(token);
    else if (/^[)\]}]$/.test(text)) {
      const opener = open.pop();
      if (!opener) return at(token, `This ${text} closes nothing.`);
      if (closerOf(opener) !== type) return at(opener, `This ${opener[1]} is not closed.`);
    }
  }
  const unclosed = open.at(-1);
  return unclosed ? at(unclosed, `This ${unclosed[1]} is not closed.`) : endFault(statement, 0);
}

function preludeFault([first, colon, value]: CSSToken[], brace: CSSToken): CssFault | undefined {
  if (!first) return at(brace, 'This rule has no selector.');
  // In a selector, no space follows a colon.
  if (first[0] === TokenType.Ident && colon?.[1] === ':' && value && value[2] > colon[3] + 1) {
    return at(first, 'A semicolon is missing after this declaration.');
  }
  return /^[/<]$/.test(first[1]) ? at(first, 'This is not CSS. A comment is /* … */.') : undefined;
}

function endFault([first, colon, ...value]: CSSToken[], depth: number): CssFault | undefined {
  if (!first || first[0] === TokenType.AtKeyword) return undefined;
  if (depth === 0) return at(first, 'This stands outside any rule.');
  if (first[0] !== TokenType.Ident || colon?.[1] !== ':') {
    return at(first, 'A declaration is written "property: value;".');
  }
  const mayHoldColons = first[1].startsWith('--') || value[0]?.[1] === 'progid';
  const second = mayHoldColons ? undefined : value.find(([, text]) => text === ':');
  return second && at(second, 'A semicolon is missing before this declaration.');
}
