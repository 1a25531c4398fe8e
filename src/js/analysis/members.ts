/** What reading and writing a global or a property does. */
import * as names from './browser-names.js';
import { host } from './browser-names.js';
import { anyName, Effect } from '../facts.js';
import { Cell, cellOf, type Flow, Routine, type Site, unknown, type Value } from './flow.js';

const handler = /^on[a-z]+$/;

function cellIn(cells: Map<string, Cell>, name: string): Cell {
  let cell = cells.get(name);
  if (!cell) cells.set(name, (cell = new Cell()));
  return cell;
}

export class Members {
  readonly globals = new Map<string, Cell>();
  readonly properties = new Map<string, Cell>();
  /** The functions that the script declares at its top level. */
  readonly declared = new Set<string>();

  constructor(private readonly flow: Flow) {}

  property(name: string): Cell {
    return cellIn(this.properties, name);
  }

  readGlobal(at: Site, name: string): Cell {
    const known = names.hostGlobals.get(name);
    if (known !== host.window && known !== host.document) at.routine.uses.push(name);
    at.does(names.globalEffects.get(name) ?? 0);
    const cell = cellIn(this.globals, name);
    if (this.declared.has(name)) return cell;
    if (known) return cellOf(known);
    this.flow.add(cell, unknown);
    return cell;
  }

  writeGlobal(at: Site, name: string, value: Cell): void {
    at.routine.defines.push(name);
    if (name === 'location') at.does(Effect.leaves);
    if (handler.test(name)) this.listen(at, name.slice(2), value);
    this.flow.pipe(value, cellIn(this.globals, name));
  }

  /** `key` is a name, or the values of a computed one. */
  read(at: Site, object: Cell, key: string | Cell): Cell {
    const { flow } = this;
    const result = new Cell();
    const named = (name: string): void => {
      at.routine.uses.push(`.${name}`);
      at.does(names.memberEffects.get(name) ?? 0);
      if (name === 'ownerDocument') flow.add(result, host.document);
      flow.pipe(this.property(name), result);
      flow.each(object, (value) => {
        if (value === host.window) flow.pipe(this.readGlobal(at, name), result);
        else if (value instanceof Cell && /^\d+$/.test(name)) flow.pipe(value, result);
        else flow.add(result, memberOf(at, value, name));
      });
    };
    this.eachKey(key, named, () =>
      flow.each(object, (value) => {
        if (value instanceof Cell) return flow.pipe(value, result);
        at.routine.uses.push(value === host.window ? anyName : `.${anyName}`);
        if (value === host.document || value === host.heads) at.does(Effect.queries);
        if (value === host.heads) at.routine.uses.push('.scripts');
        flow.add(result, unknown);
        flow.add(result, host.anyMember);
      }),
    );
    return result;
  }

  write(at: Site, object: Cell, key: string | Cell, value: Cell): void {
    const { flow } = this;
    const named = (name: string): void => {
      at.routine.uses.push(`.${name}`);
      this.store(name, value);
      if (handler.test(name)) this.start(at, value, 'event');
      flow.each(object, (target) => {
        if (target instanceof Cell) flow.pipe(value, target);
        else if (target === host.window) this.writeGlobal(at, name, value);
        else if (target === host.root) at.does(Effect.root);
        else if (target === host.head) at.does(Effect.styles);
        else if (target === host.location) at.does(Effect.leaves);
        else if (target === host.document) {
          at.routine.defines.push(`.${name}`);
          if (name === 'location') at.does(Effect.leaves);
          else if (name === 'dir') at.does(Effect.root);
          else if (name === 'adoptedStyleSheets') at.does(Effect.styles);
          else if (name !== 'cookie' && names.guarded.has(name)) at.does(Effect.watches);
        } else if (target === unknown) {
          flow.each(value, (each) => each instanceof Routine && this.patch(at, name));
        }
      });
    };
    this.eachKey(key, named, () => named(anyName));
  }

  /** A function now stands in for a member of what may be the browser's own. */
  patch(at: Site, name: string): void {
    at.routine.defines.push(`.${name}`);
    if (names.guarded.has(name)) at.does(Effect.watches);
  }

  /** Strings and objects are not followed through properties: a read gives `unknown` for them. */
  store(name: string, value: Cell): void {
    const cell = this.property(name);
    this.flow.each(value, (each) => {
      if (typeof each === 'symbol' || each instanceof Routine) this.flow.add(cell, each);
    });
  }

  /** A listener on the window or the document. jQuery takes several types, each with a namespace. */
  listen(at: Site, types: string, listener: Cell, captures = false): void {
    for (const namespaced of types.trim().split(/\s+/)) {
      const type = namespaced.split('.')[0]!;
      at.routine.defines.push(`@${type}`);
      if (names.earlyEvents.has(type) || (captures && type === 'load')) at.does(Effect.watches);
      const parsed = /^(DOMContentLoaded|readystatechange|load|pageshow)$/.test(type) && !captures;
      this.start(at, listener, parsed ? 'parsed' : 'event');
    }
  }

  /** Functions that something outside the script calls, with arguments of its own. */
  start(at: Site, functions: Cell, timing: Routine['starts'][0]['timing']): void {
    this.flow.each(functions, (routine) => {
      if (!(routine instanceof Routine)) return;
      at.routine.starts.push({ routine, timing });
      this.expose(routine);
    });
  }

  expose(routine: Routine): void {
    routine.called = true;
    for (const cell of [...routine.parameters, routine.rest ?? [], routine.self].flat()) {
      this.flow.add(cell, unknown);
    }
  }

  private eachKey(key: string | Cell, named: (name: string) => void, any: () => void): void {
    if (typeof key === 'string') return named(key);
    let open = false;
    this.flow.each(key, (value) => {
      if (typeof value === 'string') return named(value);
      if (!open) any();
      open = true;
    });
  }
}

function memberOf(at: Site, object: Value, name: string): Value {
  if (name === 'clientWidth' || name === 'clientHeight') {
    at.does(object === host.root ? Effect.viewport : Effect.measures);
    return unknown;
  }
  switch (object) {
    case host.document:
      if (name === 'write' || name === 'writeln') at.does(Effect.writes);
      else if (names.documentParts.has(name)) return names.documentParts.get(name)!;
      else if (!names.steadyInDocument.has(name) && !names.queryMethods.has(name)) {
        at.does(Effect.queries);
      }
      break;
    case host.root:
      if (/^(classList|style|dataset)$/.test(name)) return host.root;
      if (/child|HTML|text/i.test(name) && !names.insertions.has(name)) at.does(Effect.queries);
      break;
    case host.heads:
      if (name === '0') return host.head;
      at.does(Effect.queries);
      break;
    case host.head:
      if (/^(parent(Node|Element)|firstChild)$/.test(name)) return host.head;
      if (!names.insertions.has(name) && !names.ownAttributes.has(name)) {
        at.does(name === 'insertAdjacentHTML' ? Effect.styles : Effect.queries);
      }
      break;
    case host.ownElement:
      if (!names.ownAttributes.has(name)) at.does(Effect.beside);
      break;
    case host.wrapped:
      if (!names.listeners.has(name) && !names.wrappedListeners.has(name) && name !== 'trigger') {
        at.does(Effect.queries | Effect.measures);
      }
  }
  return unknown;
}
