/** From a script's text to its facts. One analysis serves files, inline scripts and handlers. */
import { type ESTree, parse } from 'meriyah';
import { host, hostExpressions, hostGlobals } from './analysis/browser-names.js';
import { sharedBy } from './closed.js';
import { type Conduct, Effect, type Facts, type Passage, type Unread } from './facts.js';
import { Cell, Flow, Routine, type Timing } from './analysis/flow.js';
import { libraryIn } from './analysis/libraries.js';
import { skim } from './skim.js';
import { stringFacts } from './strings.js';
import { childrenOf, nameAt, type Node } from './syntax.js';
import { Walk } from './analysis/walk.js';

export type Kind = 'classic' | 'module' | 'handler';

/** Following values takes a few steps for each character, in all but the most tangled scripts. */
const stepsPerCharacter = 6;
/** It takes about 300 bytes of memory for each character. A longer script is only skimmed. */
const maxFollowed = 160_000;
/** The parts of the browser that are followed through another script's objects and functions. */
const inObjects = [host.document, host.root, host.head];
const maxHeld = 8;

export function readScript(source: string, kind: Kind): Facts | Unread {
  try {
    const program = parse(source, {
      // A handler is the body of a function, as a CommonJS module is.
      sourceType: ({ classic: 'script', module: 'module', handler: 'commonjs' } as const)[kind],
      next: true,
      webcompat: true,
      ranges: true,
      validateRegex: false,
    });
    return isTooLong(program, source) ? skim(program) : follow(program, source, kind);
  } catch (error) {
    if (error instanceof RangeError) return 'too-deep';
    if (error instanceof SyntaxError) return 'malformed';
    throw error;
  }
}

export function readScripts(scripts: [source: string, kind: Kind][]): (Facts | Unread)[] {
  return scripts.map((script) => readScript(...script));
}

function isTooLong(program: Node, source: string): boolean {
  let { length } = source;
  const waiting = [program];
  for (let node = waiting.pop(); node && length > maxFollowed; node = waiting.pop()) {
    const { type, start = 0, end = 0 } = node;
    if (!type.includes('Function')) for (const child of childrenOf(node)) waiting.push(child);
    else if (libraryIn(source, start, end)) length -= end - start;
  }
  return length > maxFollowed;
}

function follow(program: ESTree.Program, source: string, kind: Kind): Facts {
  const flow = new Flow(10_000 + source.length * stepsPerCharacter);
  const walk = new Walk(flow, source);
  walk.program(program, kind === 'classic');
  flow.settle();
  const offered = exposeToOthers(walk);
  flow.settle();
  if (flow.exhausted) walk.top.effects |= Effect.opaque;
  noteMarkup(walk);

  const now = reached(walk.top, ['now']);
  const ever = conductOf(walk.routines);
  // A polyfill supplies what no current browser lacks.
  const defined = walk.routines.flatMap(({ defines }) => defines);
  const defines = new Set(defined.filter((name) => !walk.tested.has(name)));
  return {
    now: {
      ...conductOf(now),
      seeks: new Set(now.flatMap(({ seeks }) => seeks)),
      passages: passagesOf(now, source),
    },
    early: conductOf(reached(walk.top, ['now', 'timer'])).effects,
    ever,
    defines,
    shared: sharedBy(ever, defines),
    offers: offersOf(offered, walk.routines),
    aliases: aliasesOf(walk),
    ...stringFacts(walk.strings.map(({ text }) => text)),
  };
}

/** Other scripts can call what is in a global or a property, and with anything. */
function exposeToOthers({ members, calls, routines }: Walk): [string, Routine][] {
  const offered: [string, Routine][] = [];
  const properties = [...members.properties].map(([name, cell]) => [`.${name}`, cell] as const);
  for (const [name, { values }] of [...members.globals, ...properties]) {
    for (const value of values) if (value instanceof Routine) offered.push([name, value]);
  }
  const stored = new Set(offered.map(([, routine]) => routine));
  for (const routine of stored) calls.anyStored.starts.push({ routine, timing: 'now' });
  for (const routine of routines)
    if (!routine.called || stored.has(routine)) members.expose(routine);
  routines.push(calls.anyStored);
  return offered;
}

function aliasesOf({ members }: Walk): Map<string, string> {
  const aliases = new Map<string, string>();
  // A property is known by its name alone, so any of the script's objects may have it.
  const held = [...members.properties]
    .filter(([name]) => isPlainName(name))
    .flatMap(([name, cell]) => partsIn(cell, inObjects).map((text) => `({${name}:${text}});`))
    .slice(0, maxHeld);
  for (const [name, cell] of members.globals) {
    const { values } = cell;
    const isOwn = [...values].some((value) => value instanceof Routine);
    // A `$` that is not jQuery may call at once what it is given.
    if (name === '$' && isOwn && !members.globals.has('jQuery'))
      aliases.set(name, 'function $(){return other(...arguments)}');
    if (hostGlobals.has(name) || !isPlainName(name)) continue;
    const statements = [...values].flatMap((value) => {
      if (value instanceof Cell) return held;
      if (!(value instanceof Routine)) return [];
      return partsIn(value.result, inObjects).map((text) => `${name}=()=>${text};`);
    });
    statements.push(...partsIn(cell).map((text) => `${name}=${text};`));
    if (statements.length > 0) aliases.set(name, [...new Set(statements)].join(''));
  }
  return aliases;
}

const isPlainName = (name: string): boolean => /^[a-z_$][\w$]*$/i.test(name);

function partsIn({ values }: Cell, parts = [...hostExpressions.keys()]): string[] {
  return parts.filter((part) => values.has(part)).map((part) => hostExpressions.get(part)!);
}

function passagesOf(routines: Routine[], source: string): Map<number, Passage> {
  const passages = new Map<number, Passage>();
  for (const [effect, node] of routines.flatMap(({ causes }) => causes)) {
    if (passages.has(effect)) continue;
    const line = source.slice(0, node.start).split('\n').length;
    passages.set(effect, { line, name: nameAt(node).slice(0, 60) });
  }
  return passages;
}

/** Markup in a string is taken to be inserted, unless the script is nothing but data. */
function noteMarkup({ routines, strings, calls }: Walk): void {
  const isData = calls.count === 0 && !routines.some(({ uses }) => uses.includes('.innerHTML'));
  for (const { at, text } of isData ? [] : strings) {
    if (!text.includes('<')) continue;
    if (/<(style|link)\b/i.test(text)) at.does(Effect.styles);
    if (/<script\b/i.test(text)) at.does(Effect.loads);
  }
}

function reached(from: Routine, timings: Timing[]): Routine[] {
  const found = new Set([from]);
  for (const { starts } of found) {
    for (const { routine, timing } of starts) if (timings.includes(timing)) found.add(routine);
  }
  return [...found];
}

function conductOf(routines: Routine[]): Conduct {
  const conduct = { effects: 0, uses: new Set<string>() };
  for (const { effects, uses } of routines) {
    conduct.effects |= effects;
    for (const name of uses) conduct.uses.add(name);
  }
  return conduct;
}

function offersOf(offered: [string, Routine][], routines: Routine[]): Map<string, number> {
  const total = new Map(
    routines.map((one) => [one, one.effects | (one.seeks.length > 0 ? Effect.queries : 0)]),
  );
  const callers = new Map<Routine, Routine[]>();
  for (const caller of routines) {
    for (const { routine, timing } of caller.starts) {
      if (timing === 'now')
        (callers.get(routine) ?? callers.set(routine, []).get(routine)!).push(caller);
    }
  }
  const changed = [...routines];
  for (let callee = changed.pop(); callee; callee = changed.pop()) {
    for (const caller of callers.get(callee) ?? []) {
      const effects = total.get(caller)! | total.get(callee)!;
      if (effects !== total.get(caller)) changed.push(caller);
      total.set(caller, effects);
    }
  }
  const offers = new Map<string, number>();
  for (const [name, routine] of offered) {
    offers.set(name, (offers.get(name) ?? 0) | (total.get(routine) ?? routine.effects));
  }
  return offers;
}
