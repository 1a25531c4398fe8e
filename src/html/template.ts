import { escapeHtml } from './escape.js';

/** Markup that is inserted as it is. Only `html` makes it. */
export interface Html {
  readonly [markupOf]: string;
}

/** Registered, since a module of hooks may import another copy of this package. */
const markupOf: unique symbol = Symbol.for('hoistway.html');

export type Content = string | number | Html | readonly Content[];

/** A template of markup, in which each value is text unless it is itself made by `html`. */
export function html(parts: TemplateStringsArray, ...values: Content[]): Html {
  const pieces = values.map((value, index) => {
    const before = parts[index] ?? '';
    // Without quotes, a space in the value would start another attribute.
    const quote = /<[a-z][^<>]*\s[\w:-]+=$/i.test(parts.slice(0, index + 1).join('x')) ? '"' : '';
    return before + quote + markupFor(value) + quote;
  });
  return { [markupOf]: pieces.join('') + parts.at(-1) };
}

export function markupFor(content: Content): string {
  if (Array.isArray(content)) return content.map(markupFor).join('');
  return (content as Html | undefined)?.[markupOf] ?? escapeHtml(`${content as string}`);
}
