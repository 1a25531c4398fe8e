/** https://html.spec.whatwg.org/multipage/parsing.html#parsing-main-intable and the modes after it. */
import { Declined } from '../declined.js';
import type { FormattingElements } from './formatting.js';
import type { Mode, OpenElements } from './open-elements.js';
import { TABLE_PART, TABLE_SCOPE, tagNamed, type Tag } from '../tokens/tags.js';

/** Whether content here is outside any cell, and so is moved to before the table. */
export function isBetweenCells(mode: Mode): boolean {
  return mode === 'table' || mode === 'section' || mode === 'row' || mode === 'columns';
}

/** The mode that a template takes from its first tag. */
export function templateMode({ name, flags }: Tag): Mode {
  if (!(flags & TABLE_PART)) return 'body';
  // Such a template drops every other tag, even those that start raw text.
  if (name === 'col') throw new Declined();
  if (name === 'tr') return 'section';
  return name === 'td' || name === 'th' ? 'row' : 'table';
}

export class Tables {
  constructor(
    private readonly stack: OpenElements,
    private readonly formatting: FormattingElements,
  ) {}

  /** Opens a caption, column, section, row or cell, with what it implies. */
  openPart(tag: Tag): void {
    const { stack } = this;
    const { name } = tag;
    const isCell = name === 'td' || name === 'th';
    for (;;) {
      const { mode } = stack.current;
      if (mode === 'body' || mode === 'template') return;
      const part = stack.innermost(TABLE_PART | TABLE_SCOPE);
      stack.closeFrom(part + 1);
      if (mode === 'table') {
        if (name === 'caption') return this.openMarked(tag, 'caption');
        if (name === 'col' || name === 'colgroup')
          return void stack.push(tagNamed('colgroup'), 'columns');
        if (!isCell && name !== 'tr') return void stack.push(tag, 'section');
        stack.push(tagNamed('tbody'), 'section');
      } else if (mode === 'section' && (isCell || name === 'tr')) {
        stack.push(tagNamed('tr'), 'row');
        if (!isCell) return;
      } else if (mode === 'row' && isCell) {
        return this.openMarked(tag, 'cell');
      } else if (mode === 'columns' && name === 'col') {
        return;
      } else if (stack.current.name === 'template') {
        throw new Declined();
      } else {
        this.closeFrom(part);
      }
    }
  }

  /** Handles the end tag of a table or of one of its parts. */
  close(name: string): void {
    const index = this.stack.find(name, TABLE_SCOPE);
    if (index > 0) this.closeFrom(index);
    else if (this.stack.items[this.stack.innermost(TABLE_SCOPE)]!.name === 'template') {
      // With no table around them, a template's rows close by rules of their own.
      if (this.stack.current.mode !== 'body') throw new Declined();
    }
  }

  private openMarked(tag: Tag, mode: Mode): void {
    this.stack.push(tag, mode);
    this.formatting.pushMarker();
  }

  private closeFrom(index: number): void {
    const { mode } = this.stack.current;
    this.stack.closeFrom(index);
    if (mode === 'cell' || mode === 'caption') this.formatting.popMarker();
  }
}
