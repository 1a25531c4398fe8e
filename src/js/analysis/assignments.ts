/** Where a declaration or an assignment puts its value. */
import type { ESTree } from 'meriyah';
import type { Node } from '../syntax.js';
import { anything, type Cell } from './flow.js';
import type { Scope } from './scopes.js';
import type { Walker } from './walker.js';

export function declare(
  walk: Walker,
  { kind, declarations }: ESTree.VariableDeclaration,
  otherwise: Cell,
): void {
  const scope = kind === 'var' ? walk.scope.hoisted : walk.scope;
  for (const { id, init } of declarations) {
    assign(walk, id, init ? walk.visit(init) : otherwise, scope);
  }
}

/** With `declaring`, the names of the pattern are new variables of that scope. */
export function assign(walk: Walker, target: Node | null, value: Cell, declaring?: Scope): void {
  const { at, scope, members, flow } = walk;
  switch (target?.type) {
    case 'Identifier':
      declaring?.declare(target.name);
      walk.references.push(() => {
        const variable = scope.find(target.name);
        if (variable) flow.pipe(value, variable);
        else members.writeGlobal(at, target.name, value);
      });
      break;
    case 'MemberExpression': {
      const object = walk.visit(target.object);
      members.write(at, object, walk.key(target.property, target.computed), value);
      break;
    }
    case 'AssignmentPattern':
      assign(walk, target.left, flow.union([value, walk.visit(target.right)]), declaring);
      break;
    case 'RestElement':
      assign(walk, target.argument, value, declaring);
      break;
    case 'ArrayPattern':
      for (const part of target.elements) {
        assign(walk, part, members.read(at, value, anything), declaring);
      }
      break;
    case 'ObjectPattern':
      for (const part of target.properties) {
        if (part.type !== 'Property') assign(walk, part, value, declaring);
        else {
          const member = members.read(at, value, walk.key(part.key, part.computed));
          assign(walk, part.value, member, declaring);
        }
      }
  }
}
