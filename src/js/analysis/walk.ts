/** The one walk of the syntax tree. It notes where values may go, and `Flow` then sends them. */
import type { ESTree } from 'meriyah';
import { host, isStandard } from './browser-names.js';
import { assign, declare } from './assignments.js';
import { callValue } from './call-sites.js';
import { Calls } from './calls.js';
import { classValue, functionValue, objectValue } from './definitions.js';
import { anyName, Effect } from '../facts.js';
import { anything, Cell, cellOf, type Flow, nothing, Routine, Site } from './flow.js';
import { Members } from './members.js';
import { Scope } from './scopes.js';
import { childrenOf, nameOf, type Node, testedName, whileLoading } from '../syntax.js';
import type { Walker } from './walker.js';

/** A longer string is no name or selector. */
const maxString = 200;
/** Well within the stack of any thread, so that the answer does not depend on which one asks. */
const maxDepth = 600;

export class Walk implements Walker {
  readonly top = new Routine();
  readonly routines = [this.top];
  readonly members: Members;
  readonly calls: Calls;
  readonly strings: { at: Site; text: string }[] = [];
  /** The standard properties whose presence it tests. */
  readonly tested = new Set<string>();
  private depth = 0;
  private routine = this.top;
  private node!: Node;
  scope = new Scope();
  frame = { self: cellOf(host.window), owner: this.top, result: this.top.result };
  readonly references: (() => void)[] = [];

  constructor(
    readonly flow: Flow,
    readonly source: string,
  ) {
    this.members = new Members(flow);
    this.calls = new Calls(flow, this.members);
  }

  get at(): Site {
    return new Site(this.routine, this.node);
  }

  program(node: ESTree.Program, isGlobal: boolean): void {
    if (!isGlobal) this.scope = new Scope(this.scope);
    for (const statement of node.body) this.visit(statement);
    for (const resolve of this.references) resolve();
  }

  visit(node: Node | null | undefined): Cell {
    if (!node) return nothing;
    if (++this.depth > maxDepth) throw new RangeError('The script is nested too deeply');
    const outer = this.node;
    const value = this.evaluate((this.node = node));
    this.node = outer;
    this.depth--;
    return value;
  }

  private evaluate(node: Node): Cell {
    const tested = testedName(node);
    if (tested && isStandard(tested)) this.tested.add(`.${tested}`);
    switch (node.type) {
      case 'Literal':
        if (typeof node.value === 'string') return this.string(node.value);
        return node.value === null || node.value === false ? nothing : anything;
      case 'TemplateLiteral': {
        const parts = node.quasis.map(({ value }) => this.string(value.cooked ?? value.raw));
        for (const part of node.expressions) this.visit(part);
        return parts.length === 1 ? parts[0]! : anything;
      }
      case 'Identifier':
        return this.variable(node.name);
      case 'ThisExpression':
        return this.frame.self;
      case 'MemberExpression':
        return this.members.read(
          this.at,
          this.visit(node.object),
          this.key(node.property, node.computed),
        );
      case 'CallExpression':
      case 'NewExpression':
        return callValue(this, node.callee, node.arguments, node.type === 'NewExpression');
      case 'TaggedTemplateExpression':
        return callValue(this, node.tag, [node.quasi], false);
      case 'ImportExpression':
      case 'ImportDeclaration':
      case 'ExportAllDeclaration':
        this.at.does(Effect.loads);
        this.routine.uses.push('import');
        return anything;
      case 'BinaryExpression':
        // It reads whether a name is there.
        if (node.operator === 'in') this.routine.uses.push(`.${tested ?? anyName}`, 'in');
        break;
      case 'WithStatement':
        this.at.does(Effect.opaque);
        break;
      case 'FunctionDeclaration':
      case 'ClassDeclaration': {
        const isClass = node.type === 'ClassDeclaration';
        const value = isClass ? classValue(this, node) : functionValue(this, node);
        const scope = isClass ? this.scope : this.scope.hoisted;
        if (node.id && scope.isGlobal) this.members.declared.add(node.id.name);
        if (node.id) assign(this, node.id, value, scope);
        return nothing;
      }
      case 'FunctionExpression':
      case 'ArrowFunctionExpression':
        return functionValue(this, node);
      case 'ClassExpression':
        return classValue(this, node);
      case 'ObjectExpression':
        return objectValue(this, node.properties);
      case 'ArrayExpression':
        return cellOf(this.flow.union(node.elements.map((element) => this.visit(element))));
      case 'SpreadElement':
        return this.members.read(this.at, this.visit(node.argument), anything);
      case 'VariableDeclaration':
        declare(this, node, nothing);
        return nothing;
      case 'AssignmentExpression': {
        const right = this.visit(node.right);
        const value = node.operator === '=' ? right : this.flow.union([right, anything]);
        if (node.operator !== '=') this.visit(node.left);
        assign(this, node.left, value);
        return value;
      }
      case 'UpdateExpression':
        assign(this, node.argument, anything);
        return anything;
      case 'UnaryExpression':
        this.visit(node.argument);
        if (node.operator === 'delete') assign(this, node.argument, nothing);
        // A minifier writes `false` as `!1`.
        if (this.source.slice(node.start, node.end) === '!1') return nothing;
        return node.operator === 'void' ? nothing : anything;
      case 'SequenceExpression':
        return node.expressions.map((part) => this.visit(part)).at(-1) ?? nothing;
      case 'ChainExpression':
        return this.visit(node.expression);
      case 'AwaitExpression':
        return this.visit(node.argument);
      case 'LogicalExpression': {
        const isSkipped = whileLoading(node.left) === (node.operator === '||');
        return this.flow.union([this.visit(node.left), this.branch(node.right, isSkipped)]);
      }
      case 'IfStatement':
      case 'ConditionalExpression': {
        const value = whileLoading(node.test);
        this.visit(node.test);
        const consequent = this.branch(node.consequent, value === false);
        return this.flow.union([consequent, this.branch(node.alternate, value === true)]);
      }
      case 'ReturnStatement':
        this.flow.pipe(this.visit(node.argument), this.frame.result);
        return nothing;
      case 'ForInStatement':
      case 'ForOfStatement':
        return this.within(new Scope(this.scope, true), () => {
          const list = this.visit(node.right);
          if (node.type === 'ForInStatement') this.routine.uses.push('in');
          const isOf = node.type === 'ForOfStatement';
          const each = isOf ? this.members.read(this.at, list, anything) : anything;
          if (node.left.type === 'VariableDeclaration') declare(this, node.left, each);
          else assign(this, node.left, each);
          return this.visit(node.body);
        });
      case 'CatchClause':
        return this.within(new Scope(this.scope, true), () => {
          if (node.param) assign(this, node.param, anything, this.scope);
          return this.visit(node.body);
        });
      case 'BlockStatement':
      case 'ForStatement':
      case 'SwitchStatement':
        return this.within(new Scope(this.scope, true), () => this.children(node));
      case 'LabeledStatement':
        return this.visit(node.body);
      case 'BreakStatement':
      case 'ContinueStatement':
      case 'MetaProperty':
        return anything;
    }
    return this.children(node);
  }

  private children(node: Node): Cell {
    for (const child of childrenOf(node)) this.visit(child);
    return anything;
  }

  within(scope: Scope, visit: () => Cell): Cell {
    const outer = this.scope;
    this.scope = scope;
    const value = visit();
    this.scope = outer;
    return value;
  }

  inside(routine: Routine, visit: () => Cell): Cell {
    const outer = this.routine;
    this.routines.push((this.routine = routine));
    const value = visit();
    this.routine = outer;
    return value;
  }

  private branch(node: Node | null, waitsForPage: boolean): Cell {
    if (!waitsForPage) return this.visit(node);
    const routine = new Routine();
    this.routine.starts.push({ routine, timing: 'parsed' });
    return this.inside(routine, () => this.visit(node));
  }

  private string(text: string): Cell {
    this.strings.push({ at: this.at, text });
    return text.length > maxString ? anything : cellOf(text);
  }

  key(key: Node, computed: boolean | undefined): string | Cell {
    return nameOf(key, computed) ?? this.visit(key);
  }

  private variable(name: string): Cell {
    if (name === 'undefined') return nothing;
    if (name === 'arguments') return cellOf((this.frame.owner.rest ??= new Cell()));
    const { at, scope } = this;
    const cell = new Cell();
    this.references.push(() => {
      this.flow.pipe(scope.find(name) ?? this.members.readGlobal(at, name), cell);
    });
    return cell;
  }
}
