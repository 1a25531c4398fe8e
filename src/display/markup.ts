import { escapeHtml } from '../html/escape.js';
import { harmless } from './wording.js';

/** HTML that is safe to send. Only `markup` makes it. */
class Markup {
  constructor(readonly text: string) {}
}
export type { Markup };

type Value = string | number | undefined | false | Markup | Value[];

/** A template that escapes every value, so that forgetting to is not possible. */
export function markup(parts: TemplateStringsArray, ...values: Value[]): Markup {
  return new Markup(parts.map((part, index) => part + textOf(values[index])).join(''));
}

function textOf(value: Value): string {
  if (value === undefined || value === false) return '';
  if (value instanceof Markup) return value.text;
  if (Array.isArray(value)) return value.map(textOf).join('');
  return escapeHtml(harmless(String(value)));
}

export function table(headings: string[], rows: Markup[]): Markup | undefined {
  if (rows.length === 0) return undefined;
  return markup`<table><thead><tr>${headings.map((text) => markup`<th>${text}`)}<tbody>${rows}</table>`;
}

/** A section of the status page, which shows only its heading until it is opened. */
export function folded(id: string, heading: string, content: Markup): Markup {
  return markup`<section id="${id}"><details><summary><h2>${heading}</h2></summary>
${content}
</details></section>`;
}
