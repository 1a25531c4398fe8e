/** From the ways to write a call to its callee, receiver and arguments. `Calls` does the rest. */
import { Effect } from '../facts.js';
import { memberName, type Node, stringOf } from '../syntax.js';
import { host, queryMethods } from './browser-names.js';
import { anything, Cell, cellOf, nothing, Routine } from './flow.js';
import type { Walker } from './walker.js';

const theWindow = cellOf(host.window);

export function callValue(walk: Walker, target: Node, given: Node[], isNew: boolean): Cell {
  const { at, scope, calls, members } = walk;
  const args = given.map((argument) => walk.visit(argument));
  const spread = given.some(({ type }) => type === 'SpreadElement');
  const fresh = isNew ? cellOf(new Cell()) : undefined;
  const result = new Cell();
  if (fresh) walk.flow.pipe(fresh, result);

  if (target.type !== 'MemberExpression') {
    const callee = walk.visit(target);
    walk.references.push(() => {
      // As in `(0, eval)(text)`.
      const last = target.type === 'SequenceExpression' ? target.expressions.at(-1)! : target;
      const name = last.type === 'Identifier' && !scope.find(last.name) ? last.name : undefined;
      if (name === 'eval' && stringOf(given[0]) === 'this')
        return walk.flow.pipe(theWindow, result);
      const receiver = fresh ?? theWindow;
      walk.flow.pipe(calls.make({ at, name, callee, receiver, args, spread }), result);
    });
    return result;
  }

  const object = walk.visit(target.object);
  const name = memberName(target);
  const [first = nothing, ...rest] = args;
  if (/^(get|post|load)$/.test(name ?? '') && mayBeUrl(given[0])) at.does(Effect.requests);
  if (name === 'call' || name === 'apply') {
    const listed = name === 'apply' ? [members.read(at, rest[0] ?? nothing, anything)] : rest;
    const call = { at, name: memberName(target.object), callee: object, receiver: first };
    return calls.make({ ...call, args: listed, spread: spread || name === 'apply' });
  }
  // jQuery's `bind` takes the name of an event.
  if (name === 'bind' && stringOf(given[0]) === undefined) {
    for (const bound of rest) members.start(at, bound, 'now');
    if (!queryMethods.has(memberName(target.object) ?? '')) return object;
    const query = Object.assign(new Routine(), { effects: Effect.queries, result: anything });
    walk.routines.push(query);
    return cellOf(query);
  }
  const callee = members.read(at, object, walk.key(target.property, target.computed));
  const call = { at, name: name === 'bind' ? 'on' : name, callee, receiver: fresh ?? object };
  walk.flow.pipe(calls.make({ ...call, args, spread }), result);
  return result;
}

/** The same names also give an item of a list, listen for `load`, and start a lazy loader. */
function mayBeUrl(node: Node | undefined): boolean {
  if (!node || node.type.includes('Function')) return false;
  return node.type !== 'Literal' || stringOf(node) !== undefined;
}
