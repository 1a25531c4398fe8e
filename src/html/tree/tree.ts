/**
 * Follows which elements are open in the body and in templates, without building any.
 * https://html.spec.whatwg.org/multipage/parsing.html#parsing-main-inbody
 */
import { Declined } from '../declined.js';
import type { DocumentMode } from './doctype.js';
import { checkStrayEndTag, closeForeign, holdsHtml, openForeign, staysForeign } from './foreign.js';
import { FormattingElements } from './formatting.js';
import type { OpenElement, OpenElements } from './open-elements.js';
import { SelectContent } from './select.js';
import { closeElement, type StartTag } from '../tokens/start-tag.js';
import { isBetweenCells, Tables, templateMode } from './tables.js';
import * as kind from '../tokens/tags.js';
import type { Tag } from '../tokens/tags.js';

const LEADING_NEWLINE = /^(?:\r\n?|\n)$/;
const NOT_SPACE = /[^\t\n\f\r ]/;
/** Text that may, once read, be nothing or only white space. */
const MAYBE_BLANK = /^[\t\n\f\r ]*(?:\0|&#|&Tab;|&NewLine;)/;

export class Tree {
  documentMode: DocumentMode = 'quirks';
  select: SelectContent | undefined;
  private readonly formatting: FormattingElements;
  private readonly tables: Tables;
  private form: OpenElement | undefined;
  /** Where the text of the latest `pre` starts: a newline there is dropped. */
  private preStart = -1;

  constructor(readonly stack: OpenElements) {
    this.formatting = new FormattingElements(stack);
    this.tables = new Tables(stack, this.formatting);
  }

  /** Returns the new element if it is SVG or MathML. */
  startTag(token: StartTag): OpenElement | undefined {
    const { stack } = this;
    const { tag } = token;
    stack.offset = token.start;
    if (this.select) return void this.select.startTag(tag);
    if (stack.current.flags & kind.FOREIGN && staysForeign(stack, token)) {
      return openForeign(stack, token, stack.current.name);
    }
    if (stack.current.mode !== 'body' && this.startTagInTable(token)) return undefined;
    if (tag.flags & kind.FORMATTING) return void this.formatting.open(token);
    if (tag.name === 'svg' || tag.name === 'math') {
      this.formatting.reopen();
      return openForeign(stack, token, tag.name);
    }
    if (!(tag.flags & kind.TABLE_PART)) this.startTagInBody(token);
    return undefined;
  }

  endTag(tag: Tag, start: number, end: number): void {
    const { stack } = this;
    const { name } = tag;
    stack.offset = start;
    if (this.select) {
      if (!this.select.endTag(tag)) return;
      this.select = undefined;
      return stack.pop();
    }
    if (stack.current.flags & kind.FOREIGN) {
      const closed = closeForeign(stack, name);
      if (closed?.reported) closeElement(closed.reported, start, end);
      if (closed) return;
    }
    if (tag.flags & kind.TABLE_PART || name === 'table') return this.tables.close(name);
    if (name === 'template') return this.closeMarked(stack.find(name, 0));
    if (stack.current.mode === 'template') return;
    if (stack.current.mode === 'columns') stack.pop();
    this.endTagInBody(tag);
  }

  text(source: string, start: number, end: number): void {
    const { stack } = this;
    const { current } = stack;
    if (current.mode !== 'columns' && !this.formatting.needsReopening) return;
    if (this.select || !holdsHtml(current)) return;
    const text = source.slice(start, end);
    if (MAYBE_BLANK.test(text)) throw new Declined();
    if (start === this.preStart && LEADING_NEWLINE.test(text)) return;
    const inTable =
      current.flags & (kind.TABLE_PART | kind.TABLE_SCOPE) && isBetweenCells(current.mode);
    if (inTable && !NOT_SPACE.test(text)) return;
    if (current.mode === 'columns') stack.pop();
    this.formatting.reopen();
  }

  /** Returns false where the body's rules apply. */
  private startTagInTable(token: StartTag): boolean {
    const { stack } = this;
    const { tag } = token;
    if (stack.current.mode === 'template' && !(tag.flags & kind.HEAD_CONTENT)) {
      stack.current.mode = templateMode(tag);
    }
    if (tag.flags & kind.TABLE_PART) {
      this.tables.openPart(tag);
      return true;
    }
    if (!isBetweenCells(stack.current.mode) || tag.name === 'template' || tag.name === 'html')
      return false;
    if (stack.current.mode === 'columns') stack.pop();
    if (tag.name === 'table') this.tables.close('table');
    if (tag.name === 'form') {
      if (!this.form && stack.current.context !== 'template') {
        this.form = stack.push(tag);
        stack.pop();
      }
      return true;
    }
    return tag.name === 'input' && token.value('type')?.toLowerCase() === 'hidden';
  }

  private startTagInBody(token: StartTag): void {
    const { stack } = this;
    const { tag } = token;
    const { name, flags } = tag;
    const inTemplate = stack.current.context === 'template';
    switch (name) {
      case 'html':
      case 'head':
      case 'body':
        return;
      case 'template':
        stack.push(tag, 'template');
        return this.formatting.pushMarker();
      case 'table':
        if (
          this.documentMode !== 'quirks' &&
          this.closeParagraph() &&
          this.documentMode === 'unknown'
        ) {
          throw new Declined();
        }
        return void stack.push(tag, 'table');
      case 'form':
        if (this.form && !inTemplate) return;
        break;
      case 'li':
        this.closeListItem('li', 'li');
        break;
      case 'dd':
      case 'dt':
        this.closeListItem('dd', 'dt');
        break;
      case 'button':
        stack.closeFrom(stack.find(name));
        break;
      case 'option':
      case 'optgroup':
        if (stack.current.name === 'option') stack.pop();
        break;
      case 'rb':
      case 'rtc':
      case 'rp':
      case 'rt':
        if (stack.find('ruby') > 0)
          stack.closeImplied(name === 'rp' || name === 'rt' ? 'rtc' : undefined);
        break;
      case 'pre':
      case 'listing':
        this.preStart = token.end;
    }
    if (flags & kind.CLOSES_P) this.closeParagraph();
    if (flags & stack.current.flags & kind.HEADING) stack.pop();
    if (!(flags & kind.NO_REOPEN)) this.formatting.reopen();
    if (flags & (kind.VOID | kind.RAW_TEXT)) return;
    const element = stack.push(tag);
    if (flags & kind.MARKER) this.formatting.pushMarker();
    else if (name === 'form' && !inTemplate) this.form = element;
    else if (name === 'select') this.select = new SelectContent();
  }

  private endTagInBody({ name, flags }: Tag): void {
    const { stack } = this;
    if (flags & kind.FORMATTING) this.formatting.close(name);
    else if (flags & kind.MARKER) this.closeMarked(stack.find(name));
    else if (name === 'form') this.closeForm();
    else if (name === stack.current.name && name !== 'html') stack.pop();
    else if (name === 'p') this.closeParagraph();
    else if (name === 'li') stack.closeFrom(stack.find(name, kind.SCOPE | kind.LIST_SCOPE));
    else if (name === 'br') this.formatting.reopen();
    else if (flags & kind.HEADING) {
      const index = stack.innermost(kind.HEADING | kind.SCOPE);
      if (stack.items[index]!.flags & kind.HEADING) stack.closeFrom(index);
    } else if (flags & kind.BLOCK_END) stack.closeFrom(stack.find(name));
    else {
      checkStrayEndTag(stack, name);
      stack.closeOrdinary(name);
    }
  }

  private closeParagraph(): boolean {
    const index = this.stack.find('p', kind.SCOPE | kind.BUTTON_SCOPE);
    this.stack.closeFrom(index);
    return index > 0;
  }

  private closeListItem(one: string, other: string): void {
    for (let index = this.stack.items.length - 1; index > 0; index--) {
      this.stack.spend(1);
      const { name, flags } = this.stack.items[index]!;
      if (name === one || name === other) return this.stack.closeFrom(index);
      if (flags & kind.SPECIAL && name !== 'address' && name !== 'div' && name !== 'p') return;
    }
  }

  private closeMarked(index: number): void {
    if (index < 0) return;
    this.stack.closeFrom(index);
    this.formatting.popMarker();
  }

  private closeForm(): void {
    const { stack, form } = this;
    if (stack.current.context === 'template') return stack.closeFrom(stack.find('form'));
    this.form = undefined;
    if (!form?.open || !stack.inScope(form)) return;
    stack.closeImplied();
    stack.remove(form);
  }
}
