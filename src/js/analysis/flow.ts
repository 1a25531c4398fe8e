/**
 * Which values may reach which expressions, whatever the order of statements. A property is known
 * by its name alone, as in "Efficient construction of approximate call graphs for JavaScript IDE
 * services" (Feldthaus and others, 2013).
 */
import type { Node } from '../syntax.js';

/** A string, something of the browser's, a function, or an object with its members in one cell. */
export type Value = string | symbol | Routine | Cell;

export const unknown = Symbol('unknown');

/** More strings than this in one place are as good as any string. */
const maxStrings = 8;

export class Cell {
  readonly values = new Set<Value>();
  readonly listeners: ((value: Value) => void)[] = [];
  strings = 0;
  /** It gains no more values, so nothing need listen. */
  fixed = false;
}

export function cellOf(...values: Value[]): Cell {
  const cell = new Cell();
  for (const value of values) cell.values.add(value);
  cell.fixed = true;
  return cell;
}

export const nothing = cellOf();
export const anything = cellOf(unknown);

/** When a function runs: at once, by a timer, on an event, or once the page has been parsed. */
export type Timing = 'now' | 'timer' | 'event' | 'parsed';

/** A function, a script's top level, or a branch that is taken only once the page has been parsed. */
export class Routine {
  effects = 0;
  /** Where each of them first comes from. */
  readonly causes: [number, Node][] = [];
  readonly uses: string[] = [];
  readonly defines: string[] = [];
  readonly seeks: string[] = [];
  readonly starts: { routine: Routine; timing: Timing }[] = [];
  readonly parameters: Cell[] = [];
  /** All arguments together, where it takes them so. */
  rest: Cell | undefined;
  readonly self = new Cell();
  readonly result = new Cell();
  called = false;
}

/** A place in a routine. */
export class Site {
  constructor(
    readonly routine: Routine,
    private readonly node: Node,
  ) {}

  does(effects: number): void {
    const { routine } = this;
    for (let fresh = effects & ~routine.effects; fresh; fresh &= fresh - 1)
      routine.causes.push([fresh & -fresh, this.node]);
    routine.effects |= effects;
  }
}

export class Flow {
  /** The work was cut short, so values are missing. */
  exhausted = false;
  private readonly queue: [(value: Value) => void, Value][] = [];
  private readonly checks: (() => void)[] = [];

  constructor(private steps: number) {}

  add(cell: Cell, value: Value): void {
    if (cell.values.has(value)) return;
    if (typeof value === 'string' && ++cell.strings > maxStrings) return this.add(cell, unknown);
    cell.values.add(value);
    for (const listener of cell.listeners) this.tell(listener, value);
  }

  /** Calls back with each value that the cell has or gains. */
  each(cell: Cell, listener: (value: Value) => void): void {
    if (!cell.fixed) cell.listeners.push(listener);
    for (const value of cell.values) this.tell(listener, value);
  }

  pipe(from: Cell, to: Cell): void {
    if (from.fixed) for (const value of from.values) this.add(to, value);
    else this.each(from, (value) => this.add(to, value));
  }

  union(cells: Cell[]): Cell {
    const all = new Cell();
    for (const cell of cells) this.pipe(cell, all);
    return all;
  }

  /** For what depends on a value being absent. */
  afterwards(check: () => void): void {
    this.checks.push(check);
  }

  settle(): void {
    while (this.queue.length + this.checks.length > 0) {
      for (let next = this.queue.pop(); next; next = this.queue.pop()) next[0](next[1]);
      for (const check of this.checks.splice(0)) check();
    }
  }

  private tell(listener: (value: Value) => void, value: Value): void {
    if (--this.steps < 0) this.exhausted = true;
    else this.queue.push([listener, value]);
  }
}
