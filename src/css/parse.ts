/** Reads CSS into a Sheet in one pass: minified text, and the place of each rule in it. */
import { type CSSToken, TokenType } from '@csstools/css-tokenizer';
import { digestOf } from '../digest.js';
import { embeddable, minify } from './syntax/minify.js';
import { needsOf } from './selectors/needs.js';
import { familyOf } from './properties.js';
import type { Rule, Sheet } from './sheet.js';
import {
  type Context,
  isBlank,
  isCustomProperty,
  maxNesting,
  statementReader,
  Unreadable,
  valueOf,
} from './syntax/statements.js';
import type { Steps } from '../steps.js';
import { traitsOf } from './traits.js';
import { isRelative, type Location, rebase, urlTokens } from './syntax/urls.js';

export interface ParseOptions {
  /** Absent for CSS that stays in the page. */
  location?: Location;
  /** Whether to escape every character outside ASCII, for a page that is not UTF-8. */
  ascii: boolean;
}

/** At-rules whose block holds what their surroundings hold. */
export const grouping = new Set(['media', 'supports', 'container', 'layer', 'starting-style']);

/** Each is searched for in every page. Any more are always kept. */
const maxKeyframes = 250;
/** A longer URL is a font or an image, which the first paint can do without. */
const maxEmbeddedChars = 4096;
const tokensPerPause = 4000;

export function* parseSheet(css: string, options: ParseOptions): Steps<Sheet | null> {
  const next = statementReader(css);
  const builder = new SheetBuilder(options);
  let work = 0;
  try {
    for (;;) {
      const { tokens, terminator } = next(builder.context);
      if (terminator === '{') builder.open(tokens);
      else builder.statement(tokens, terminator === ';');
      if (terminator === '}') builder.close();
      if (terminator === '') return builder.finish();
      if ((work += tokens.length + 1) > tokensPerPause) {
        work = 0;
        yield;
      }
    }
  } catch (error) {
    if (error instanceof Unreadable) return null;
    throw error;
  }
}

class SheetBuilder {
  private readonly pieces: string[] = [];
  private length = 0;
  private readonly stack: { rule: Rule; context: Context }[] = [];
  /** An `@import` counts only before the first valid rule, and validity is the browser's call. */
  private importsEnded: 'no' | 'perhaps' | 'yes' = 'no';
  private readonly facts: Omit<Sheet, 'text' | 'bytes' | 'hash' | 'parts'> = {
    rules: [],
    names: new Set(),
    keyframes: [],
    imports: [],
    families: new Set(),
    variableUrls: new Map(),
    embedded: [],
    traits: new Set(),
  };

  constructor(private readonly options: ParseOptions) {}

  get context(): Context {
    return this.stack.at(-1)?.context ?? 'top';
  }

  open(tokens: CSSToken[]): void {
    if (this.stack.length >= maxNesting) throw new Unreadable();
    const keyword = keywordOf(tokens);
    const prelude = minify(tokens, keyword ? 'prelude' : 'selector');
    const rule = this.addRule(keyword, `${prelude}{`);
    this.index(rule, tokens, prelude);
    const animation = keyframesName(prelude);
    if (animation && this.facts.keyframes.length < maxKeyframes)
      this.facts.keyframes.push(animation);
    const { traits, families } = this.facts;
    for (const trait of traitsOf(keyword, tokens, prelude)) traits.add(trait);
    if (keyword && !grouping.has(keyword)) families.add(`@${keyword.replace(/^-\w+-/, '')}`);
    if (this.importsEnded !== 'yes') {
      const valid = /^(@media\b.*|@font-face|:root|\*|[.#]?[a-z][\w-]*)$/i.test(prelude);
      this.importsEnded = valid ? 'yes' : 'perhaps';
    }
    const holdsRules = grouping.has(keyword) && this.context !== 'declarations';
    this.stack.push({ rule, context: holdsRules ? 'rules' : 'declarations' });
  }

  close(): void {
    this.write('}');
    const closed = this.stack.pop();
    if (!closed) return;
    const { rule } = closed;
    rule.end = this.length;
    // An array that was pushed to has room for 17 items or more. A copy has no spare room.
    rule.declarations = rule.declarations.slice();
  }

  statement(tokens: CSSToken[], semicolon: boolean): void {
    const keyword = keywordOf(tokens);
    if (keyword) this.atStatement(keyword, tokens);
    else if (this.context === 'declarations') {
      if (tokens.length > 0) this.declaration(tokens);
      if (semicolon) this.write(';');
    } else if (tokens.length > 0 && this.context === 'rules') {
      // Browsers drop a selector without a block, but disagree on where it ends.
      this.addRule('', minify(tokens, 'prelude'));
    }
  }

  finish(): Sheet {
    // The end of a file closes its blocks. Written out, that holds wherever the text goes.
    while (this.stack.length > 0) this.close();
    const text = this.pieces.join('');
    const bytes = Buffer.from(text);
    const hash = digestOf(bytes).slice(0, 22);
    return { ...this.facts, parts: this.pieces.length, text, bytes, hash };
  }

  private index(rule: Rule, tokens: CSSToken[], prelude: string): void {
    if (this.context !== 'declarations') {
      if (!rule.keyword) rule.needs = needsOf(tokens, this.facts.names);
      return;
    }
    // A nested rule needs its parent to match, unless it is like `:not(&)` or defines something.
    const free = rule.keyword ? !grouping.has(rule.keyword) : /^[^(]*\(.*&/s.test(prelude);
    if (free) this.keepParents();
  }

  private keepParents(): void {
    for (const { rule } of this.stack) rule.needs = [];
  }

  private atStatement(keyword: string, tokens: CSSToken[]): void {
    if (keyword === 'charset') return;
    if (keyword === 'namespace') this.facts.traits.add('namespaces');
    const live = keyword === 'import' && this.context === 'top' && this.importsEnded !== 'yes';
    if (live) return this.import(tokens);
    this.addRule(keyword, `${minify(tokens, 'prelude')};`);
    const allowedFirst = keyword === 'layer' && this.facts.imports.length === 0;
    if (!allowedFirst && this.importsEnded === 'no') this.importsEnded = 'perhaps';
  }

  private import(tokens: CSSToken[]): void {
    const [, first, second, third] = tokens.filter((token) => !isBlank(token));
    const called = first?.[0] === TokenType.Function && /^url$/i.test(valueOf(first));
    const target = called ? second : first;
    const last = called ? third : first;
    const wellFormed =
      (target?.[0] === TokenType.String || target?.[0] === TokenType.URL) &&
      (!called || third?.[0] === TokenType.CloseParen);
    if (!wellFormed || !last || this.importsEnded !== 'no') throw new Unreadable();
    if (this.options.location) rebase(target, this.options.location);
    const conditions = minify(tokens.slice(tokens.indexOf(last) + 1), 'prelude');
    const { start, end } = this.addRule('import', `${minify(tokens, 'prelude')};`);
    this.facts.imports.push({ start, end, reference: valueOf(target), conditions });
  }

  private declaration(tokens: CSSToken[]): void {
    const colon = tokens.findIndex((token, index) => index > 0 && !isBlank(token));
    const named = tokens[0]?.[0] === TokenType.Ident && tokens[colon]?.[0] === TokenType.Colon;
    const property = named ? valueOf(tokens[0]) : '';
    const start = this.length;
    if (named) {
      let from = colon + 1;
      while (isBlank(tokens[from])) from++;
      this.write(`${tokens[0]?.[1]}:${this.value(tokens[0], tokens.slice(from))}`);
      this.facts.families.add(familyOf(property));
      if (/^font-display$/i.test(property) && /^optional$/i.test(valueOf(tokens[from])))
        this.facts.traits.add('optional-fonts');
    } else this.write(minify(tokens, 'prelude'));
    this.stack.at(-1)?.rule.declarations.push({ start, end: this.length, property });
  }

  private value(name: CSSToken | undefined, tokens: CSSToken[]): string {
    const urls = urlTokens(tokens);
    for (const [, source] of urls) {
      if (source.length > maxEmbeddedChars)
        this.facts.embedded.push(embeddable(source, this.options.ascii));
    }
    if (isCustomProperty(name) || /^(initial-value|result)$/i.test(valueOf(name))) {
      // Such a URL resolves against the sheet that uses the variable.
      const known = this.facts.variableUrls;
      for (const reference of urls.map(valueOf).filter(isRelative)) {
        const earlier = known.get(valueOf(name));
        if (earlier === undefined || earlier.startsWith('/')) known.set(valueOf(name), reference);
      }
      // Scripts read it back as it was written, and older browsers need the space of `--x: ;`.
      return tokens.map((token) => token[1]).join('') || ' ';
    }
    const { location } = this.options;
    if (location) for (const token of urls) rebase(token, location);
    return minify(tokens, 'value');
  }

  private addRule(keyword: string, text: string): Rule {
    const start = this.length;
    this.write(text);
    const end = this.length;
    const rule: Rule = {
      keyword,
      needs: [],
      start,
      bodyStart: end,
      end,
      rules: [],
      declarations: [],
    };
    (this.stack.at(-1)?.rule ?? this.facts).rules.push(rule);
    if (keyword === 'layer') {
      this.facts.traits.add('layers');
      this.keepParents();
    }
    return rule;
  }

  private write(text: string): void {
    const safe = embeddable(text, this.options.ascii);
    this.pieces.push(safe);
    this.length += safe.length;
  }
}

export function keyframesName(prelude: string): string | undefined {
  return /^@(?:-\w+-)?keyframes ([\w-]+)$/.exec(prelude)?.[1];
}

function keywordOf(tokens: CSSToken[]): string {
  return tokens[0]?.[0] === TokenType.AtKeyword ? tokens[0][4].value.toLowerCase() : '';
}
