/** Questions about single nodes of the syntax tree. */
import type { ESTree } from 'meriyah';

export type Node = ESTree.Node;
export type FunctionNode =
  ESTree.FunctionDeclaration | ESTree.FunctionExpression | ESTree.ArrowFunctionExpression;

export function childrenOf(node: Node): Node[] {
  return (Object.values(node) as unknown[])
    .flat()
    .filter((child): child is Node => typeof (child as Node | null)?.type === 'string');
}

export function stringOf(node: Node | null | undefined): string | undefined {
  return node?.type === 'Literal' && typeof node.value === 'string' ? node.value : undefined;
}

/** Undefined where only running the script would tell. */
export function nameOf(key: Node, computed: boolean | undefined): string | undefined {
  if (key.type === 'Literal') return String(key.value);
  return !computed && (key.type === 'Identifier' || key.type === 'PrivateIdentifier')
    ? key.name
    : undefined;
}

export function memberName(node: Node): string | undefined {
  return node.type === 'MemberExpression' ? nameOf(node.property, node.computed) : undefined;
}

/** The name by which a reader finds the node in its line. */
export function nameAt(node: Node): string {
  if ('callee' in node) return nameAt(node.callee);
  if (node.type === 'AssignmentExpression') return nameAt(node.left);
  if (node.type === 'Identifier') return node.name;
  const owner = node.type === 'MemberExpression' && nameAt(node.object).split('.').at(-1);
  return [owner, memberName(node)].filter(Boolean).join('.');
}

/** The value of a condition while `document.readyState` is `loading`, where that decides it. */
export function whileLoading(node: Node): boolean | undefined {
  if (node.type === 'UnaryExpression' && node.operator === '!') {
    const value = whileLoading(node.argument);
    return value === undefined ? undefined : !value;
  }
  if (node.type === 'LogicalExpression' && node.operator !== '??') {
    const decisive = node.operator === '||';
    const [left, right] = [whileLoading(node.left), whileLoading(node.right)];
    if (left === decisive || right === decisive) return decisive;
    return left === undefined ? undefined : right;
  }
  if (node.type !== 'BinaryExpression' || !/^[!=]==?$/.test(node.operator)) return undefined;
  const state = stringOf(node.left) ?? stringOf(node.right);
  const isAsked = [node.left, node.right].some((side) => memberName(side) === 'readyState');
  if (!isAsked || state === undefined) return undefined;
  return (state === 'loading') === node.operator.startsWith('=');
}

function isAbsent(node: Node): boolean {
  if (node.type === 'UnaryExpression') return node.operator === 'void';
  return node.type === 'Literal'
    ? node.value === null
    : node.type === 'Identifier' && node.name === 'undefined';
}

/** The property whose presence the node tests, as a polyfill does before it supplies one. */
export function testedName(node: Node): string | undefined {
  if (node.type === 'BinaryExpression') {
    if (node.operator === 'in') return stringOf(node.left);
    const compared = isAbsent(node.left) ? node.right : isAbsent(node.right) && node.left;
    return compared ? memberName(compared) : undefined;
  }
  if (node.type === 'LogicalExpression' && node.operator === '||') return memberName(node.left);
  const isTest = node.type === 'UnaryExpression' && /^(!|typeof)$/.test(node.operator);
  return isTest ? memberName(node.argument) : undefined;
}

/** The variable that a getter such as `() => x` hands out, which is how bundlers export. */
export function exportedBy(node: Node): Node | undefined {
  const isFunction = node.type === 'ArrowFunctionExpression' || node.type === 'FunctionExpression';
  if (!isFunction || node.params.length > 0 || !node.body) return undefined;
  const [first] = node.body.type === 'BlockStatement' ? node.body.body : [node.body];
  const value = first?.type === 'ReturnStatement' ? first.argument : first;
  return value?.type === 'Identifier' ? value : undefined;
}
