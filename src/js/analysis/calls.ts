/** What a call does: of the script's own function, of the browser's, or of jQuery. */
import * as names from './browser-names.js';
import { host } from './browser-names.js';
import { anyName, Effect } from '../facts.js';
import { anything, Cell, cellOf, type Flow, nothing, Routine, type Site, unknown } from './flow.js';
import type { Timing } from './flow.js';
import { type Members } from './members.js';
import { selectsLinks } from '../strings.js';

export interface Call {
  at: Site;
  /** Of the global or the method. */
  name: string | undefined;
  callee: Cell;
  receiver: Cell;
  args: Cell[];
  /** The arguments' positions are not known. */
  spread?: boolean;
}

const selectorOf: Record<string, (text: string) => string> = {
  getElementById: (id) => (/^[\w-]+$/.test(id) ? `#${id}` : '*'),
  getElementsByClassName: (classes) => `.${classes}`,
  getElementsByName: () => '*',
};

const isRoot = (selector: string): boolean => /^(html|:root)$/.test(selector);

export class Calls {
  /** Stands for every function that the script has put in a property. */
  readonly anyStored = new Routine();
  count = 0;

  constructor(
    private readonly flow: Flow,
    private readonly members: Members,
  ) {}

  make(call: Call): Cell {
    const { flow } = this;
    const { at, callee } = call;
    const result = new Cell();
    if (call.name === 'pushState') at.routine.uses.push('.pushState()');
    flow.each(callee, (value) => {
      if (value instanceof Routine) this.enter(value, call, result);
      else if (value === host.jquery) this.jquery(call, result);
      else if (value === host.anyMember)
        at.routine.starts.push({ routine: this.anyStored, timing: 'now' });
      else if (value === unknown) {
        // A module wrapper is given jQuery on one path and something unknown on another.
        flow.afterwards(() => callee.values.has(host.jquery) || this.outside(call, result));
      }
    });
    this.count++;
    return result;
  }

  private enter(routine: Routine, { at, args, receiver, spread }: Call, result: Cell): void {
    const { flow } = this;
    at.routine.starts.push({ routine, timing: 'now' });
    routine.called = true;
    routine.parameters.forEach((parameter, index) => {
      for (const given of spread ? args : args.slice(index, index + 1)) flow.pipe(given, parameter);
    });
    for (const given of args) if (routine.rest) flow.pipe(given, routine.rest);
    flow.pipe(receiver, routine.self);
    flow.pipe(routine.result, result);
  }

  private jquery({ at, args: [first = nothing] }: Call, result: Cell): void {
    this.flow.each(first, (value) => {
      const isWrapped = value === host.document || value === host.window;
      this.flow.add(result, isWrapped ? host.wrapped : unknown);
      if (value instanceof Routine) this.whenReady(at, cellOf(value));
      else if (typeof value === 'string') {
        if (value.trimStart().startsWith('<')) return;
        if (isRoot(value)) this.flow.add(result, host.root);
        at.does(Effect.measures);
        seek(at, value);
      } else if (!isWrapped && !(value instanceof Cell)) {
        if (value === host.root) this.flow.add(result, value);
        at.does(Effect.queries | Effect.measures);
      }
    });
  }

  private whenReady(at: Site, functions: Cell): void {
    this.members.start(at, functions, 'parsed');
    this.flow.each(functions, (value) => {
      const first = value instanceof Routine && value.parameters[0];
      if (first) this.flow.add(first, host.jquery);
    });
  }

  /** A function of the browser's or of another script. It may call what it is given. */
  private outside(call: Call, result: Cell): void {
    const { flow, members } = this;
    const { at, name = '', callee, receiver, args } = call;
    const [first = nothing, second = nothing, third = nothing] = args;
    const isOn = (value: symbol): boolean => receiver.values.has(value);

    if (names.queryMethods.has(name)) return this.query(call, result);
    if (name === 'createElement') return this.create(at, first, result);
    if (name === 'noConflict') return flow.add(result, host.jquery);
    if (name === 'Function' && first.values.has('return this')) {
      const routine = new Routine();
      flow.add(routine.result, host.window);
      return flow.add(result, routine);
    }
    flow.add(result, isOn(host.wrapped) ? host.wrapped : unknown);
    if (name === 'ready' && isOn(host.wrapped)) return this.whenReady(at, first);
    if (names.listeners.has(name) || (isOn(host.wrapped) && names.wrappedListeners.has(name))) {
      return this.listen(call);
    }
    if (name === 'removeEventListener') return;

    const isText =
      first === anything || [...first.values].some((value) => typeof value === 'string');
    if (name === 'eval' || name === 'Function' || (names.timers.has(name) && isText)) {
      at.does(Effect.opaque);
    }
    if (/^(MutationObserver|WebKitMutationObserver)$/.test(name)) at.does(Effect.watches);
    // The constructor often goes by another name, to cover a prefixed one.
    const isWhole = [host.document, host.root, host.head].some((one) => first.values.has(one));
    if (name === 'observe' && isWhole) at.does(Effect.watches);
    if (names.firingMethods.has(name) && args.length === 0) at.does(Effect.signals);
    if (name === 'define' && at.routine.uses.includes('customElements')) at.does(Effect.watches);
    if (name === 'defineProperty') this.define(at, first, second, third);
    if (/^(assign|extend|defineProperties)$/.test(name))
      members.write(at, hostsIn(first), anything, nothing);
    if (isOn(host.location) && /^(assign|replace|reload)$/.test(name)) at.does(Effect.leaves);
    if (isOn(host.root) && names.rootChanges.has(name)) at.does(Effect.root);
    if (names.insertions.has(name) && (isOn(host.head) || isOn(host.root))) {
      const inserted = name === 'insertAdjacentElement' ? second : first;
      flow.each(inserted, (value) => value === host.newScript || at.does(Effect.styles));
    }
    if (
      !/^(getComputedStyle|observe|contains)$/.test(name) &&
      args.some(({ values }) => values.has(host.root))
    )
      at.does(Effect.root);

    const isOwn = [...callee.values].some((value) => value instanceof Routine);
    if (!names.builtInMethods.has(name)) {
      at.does(Effect.callsOut);
      // Its own function has been given the arguments, and decides when to call them.
      if (isOwn) return;
      // A module loader runs the factory alone, and nearly every library has a branch for one.
      if (name !== 'define') members.start(at, members.property(anyName), 'now');
    }
    const timing: Timing = names.timers.has(name) || name.endsWith('Observer') ? 'timer' : 'now';
    for (const given of args) members.start(at, given, timing);
    // As with `forEach` and `map`, which hand on the members of a list.
    flow.each(receiver, (list) => {
      if (!(list instanceof Cell)) return;
      flow.pipe(list, result);
      flow.add(result, list);
      flow.each(first, (each) => {
        const parameter = each instanceof Routine && each.parameters[0];
        if (parameter) flow.pipe(list, parameter);
      });
    });
  }

  private listen({ at, name, receiver, args }: Call): void {
    const [types = nothing, ...rest] = args;
    const shared = [host.window, host.document, host.wrapped].some((one) =>
      receiver.values.has(one),
    );
    const captures = name === 'addEventListener' && rest.length > 1 && rest[1] !== nothing;
    const listener = this.flow.union(rest);
    // A listener may be an object with `handleEvent`, and jQuery takes one with a listener a type.
    for (const given of args) {
      this.flow.each(
        given,
        (value) => value instanceof Cell && this.members.start(at, value, 'event'),
      );
    }
    this.flow.each(types, (type) => {
      if (type instanceof Routine) this.members.start(at, cellOf(type), 'event');
      else if (!shared) {
        const parsed = type === 'DOMContentLoaded';
        this.members.start(at, listener, parsed ? 'parsed' : type === 'load' ? 'timer' : 'event');
      } else {
        const onDocument = captures && receiver.values.has(host.document);
        const named = typeof type === 'string' ? type : anyName;
        this.members.listen(at, named, listener, onDocument && named === 'load');
      }
    });
  }

  private query({ at, name = '', args: [first = anything] }: Call, result: Cell): void {
    this.flow.each(first, (value) => {
      const text = typeof value === 'string' ? (selectorOf[name]?.(value) ?? value) : '*';
      const isHead = /^(head|script)$/i.test(text);
      if (isHead) this.flow.add(result, name === 'querySelector' ? host.head : host.heads);
      else if (name === 'querySelector' && isRoot(text)) this.flow.add(result, host.root);
      else {
        seek(at, text);
        this.flow.add(result, unknown);
      }
    });
  }

  private create(at: Site, tag: Cell, result: Cell): void {
    this.flow.each(tag, (value) => {
      const name = typeof value === 'string' ? value.toLowerCase() : '';
      if (name === 'script') at.does(Effect.loads);
      if (name === 'style' || name === 'link') at.does(Effect.styles);
      this.flow.add(result, name === 'script' ? host.newScript : unknown);
    });
  }

  private define(at: Site, object: Cell, key: Cell, descriptor: Cell): void {
    const value = new Cell();
    this.flow.each(descriptor, (each) => each instanceof Cell && this.flow.pipe(each, value));
    this.members.write(at, object, key, value);
    if (key.values.has('cookie')) at.does(Effect.watches);
  }
}

/** The browser's objects among the values. */
function hostsIn({ values }: Cell): Cell {
  return cellOf(...[...values].filter((value) => value === host.window || value === host.root));
}

function seek(at: Site, selector: string): void {
  if (selectsLinks(selector)) at.does(Effect.sheets);
  const needed = /^[\w-]*([.#][\w-]+)(?:[ .#>:[][^,]*)?$/.exec(selector.trim())?.[1];
  if (needed) at.routine.seeks.push(needed.toLowerCase());
  else at.does(Effect.queries);
}
