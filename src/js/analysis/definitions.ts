/** The values of the functions, classes and objects that a script writes out. */
import type { ESTree } from 'meriyah';
import { anyName } from '../facts.js';
import { exportedBy, type FunctionNode, type Node, stringOf } from '../syntax.js';
import { assign } from './assignments.js';
import { anything, Cell, cellOf, nothing, Routine } from './flow.js';
import { libraryIn } from './libraries.js';
import { Scope } from './scopes.js';
import type { Walker } from './walker.js';

export function functionValue(walk: Walker, node: FunctionNode): Cell {
  const library = libraryIn(walk.source, node.start ?? 0, node.end ?? 0);
  if (library) {
    walk.routines.push(library);
    return cellOf(library);
  }
  const routine = new Routine();
  const value = cellOf(routine);
  const outer = walk.frame;
  const isArrow = node.type === 'ArrowFunctionExpression';
  const own = isArrow ? outer : { self: routine.self, owner: routine };
  walk.frame = { ...own, result: routine.result };
  walk.inside(routine, () =>
    walk.within(new Scope(walk.scope), () => {
      if (node.type === 'FunctionExpression' && node.id) assign(walk, node.id, value, walk.scope);
      for (const parameter of node.params) {
        const cell = parameter.type === 'RestElement' ? (routine.rest ??= new Cell()) : new Cell();
        if (cell !== routine.rest) routine.parameters.push(cell);
        assign(walk, parameter, cell === routine.rest ? cellOf(cell) : cell, walk.scope);
      }
      const body = walk.visit(node.body);
      if (node.body?.type !== 'BlockStatement') walk.flow.pipe(body, routine.result);
      return nothing;
    }),
  );
  walk.frame = outer;
  return value;
}

const isConstructor = (member: Node): member is ESTree.MethodDefinition =>
  member.type === 'MethodDefinition' && member.kind === 'constructor';

/** A class stands for its constructors. What a field or an accessor does counts as done at once. */
export function classValue(
  walk: Walker,
  { superClass, body }: ESTree.ClassDeclaration | ESTree.ClassExpression,
): Cell {
  const { frame } = walk;
  const parent = walk.visit(superClass);
  walk.frame = { ...frame, self: anything };
  const members = body.body as Node[];
  const constructors = members.filter(isConstructor);
  const others = members.filter((member) => !isConstructor(member));
  objectValue(walk, others);
  const value = walk.flow.union([parent, ...constructors.map((one) => walk.visit(one.value))]);
  walk.frame = frame;
  return value;
}

export function objectValue(walk: Walker, properties: Node[]): Cell {
  const all = new Cell();
  // A class compiled for old browsers lists its methods as `{ key: 'name', value: function … }`.
  let listedAs: string | undefined;
  for (const property of properties) {
    if (!('key' in property) || !property.key) {
      walk.flow.pipe(walk.visit(property), all);
      continue;
    }
    const key = walk.key(property.key, 'computed' in property && property.computed);
    const given = property.value as Node | null;
    const value = walk.flow.union([walk.visit(given), walk.visit(given && exportedBy(given))]);
    const isAccessor = 'kind' in property && (property.kind === 'get' || property.kind === 'set');
    if (isAccessor) walk.members.start(walk.at, value, 'now');
    if (key === 'key') listedAs = stringOf(given);
    const name = key === 'value' ? (listedAs ?? key) : key;
    walk.members.store(typeof name === 'string' ? name : anyName, value);
    walk.flow.pipe(value, all);
  }
  return cellOf(all);
}
