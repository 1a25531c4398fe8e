/**
 * Older browsers drop most tags inside `<select>`; newer ones make elements of them. Both agree
 * again after `</select>`, unless a tag changed how text is read or outlasts the select.
 */
import { Declined } from '../declined.js';
import { FORMATTING, MARKER, RAW_TEXT, REPORTED, TABLE_PART, type Tag } from '../tokens/tags.js';

const DISPUTED_KINDS = RAW_TEXT | REPORTED | TABLE_PART | MARKER;
const DISPUTED = new Set([
  'body',
  'form',
  'html',
  'input',
  'keygen',
  'math',
  'select',
  'svg',
  'table',
]);

export class SelectContent {
  private readonly formatting: string[] = [];

  startTag(tag: Tag): void {
    if (tag.name !== 'script') check(tag);
    if (tag.flags & FORMATTING) this.formatting.push(tag.name);
  }

  /** Returns whether the tag ends the select. */
  endTag(tag: Tag): boolean {
    if (tag.name === 'select' && this.formatting.length === 0) return true;
    check(tag);
    if (tag.flags & FORMATTING && this.formatting.pop() !== tag.name) throw new Declined();
    return false;
  }
}

function check({ name, flags }: Tag): void {
  if (flags & DISPUTED_KINDS || DISPUTED.has(name)) throw new Declined();
}
