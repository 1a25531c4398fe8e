/** The walk of the syntax tree, as the files that handle one kind of node each see it. */
import type { Node } from '../syntax.js';
import type { Calls } from './calls.js';
import type { Cell, Flow, Routine, Site } from './flow.js';
import type { Members } from './members.js';
import type { Scope } from './scopes.js';

export interface Walker {
  readonly flow: Flow;
  readonly source: string;
  readonly routines: Routine[];
  readonly members: Members;
  readonly calls: Calls;
  /** Declarations are hoisted, so these run when the walk is over. */
  readonly references: (() => void)[];
  readonly at: Site;
  readonly scope: Scope;
  /** The function that `this`, `arguments` and `return` belong to. */
  frame: { self: Cell; owner: Routine; result: Cell };
  visit(node: Node | null | undefined): Cell;
  key(node: Node, computed: boolean | undefined): string | Cell;
  inside(routine: Routine, visit: () => Cell): Cell;
  within(scope: Scope, visit: () => Cell): Cell;
}
