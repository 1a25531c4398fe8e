/** The facts of a script that is too long to follow: its names and strings, and `opaque`. */
import { globalEffects, memberEffects, queryMethods } from './analysis/browser-names.js';
import { anyName, Effect, type Facts } from './facts.js';
import { selectsLinks, stringFacts } from './strings.js';
import { childrenOf, memberName, type Node, stringOf } from './syntax.js';

export function skim(program: Node): Facts {
  const strings: string[] = [];
  const uses = new Set([anyName]);
  let effects: number = Effect.opaque;
  const waiting = [program];
  for (let node = waiting.pop(); node; node = waiting.pop()) {
    const text = node.type === 'TemplateElement' ? node.value.raw : stringOf(node);
    if (text !== undefined) strings.push(text);
    if (node.type === 'CallExpression' && selectsLinks(stringOf(node.arguments[0]))) {
      if (queryMethods.has(memberName(node.callee) ?? '')) effects |= Effect.sheets;
    }
    const name = memberName(node);
    if (name !== undefined) {
      uses.add(`.${name}`);
      effects |= memberEffects.get(name) ?? 0;
    } else if (node.type === 'Identifier') {
      effects |= globalEffects.get(node.name) ?? 0;
      if (/^(fetch|XMLHttpRequest)$/.test(node.name)) uses.add(node.name);
    }
    for (const child of childrenOf(node)) waiting.push(child);
  }
  if (strings.some((text) => /^(style|link)$|<(style|link)\b/.test(text))) effects |= Effect.styles;
  return {
    now: { effects: Effect.opaque, uses, seeks: new Set(), passages: new Map() },
    early: effects,
    ever: { effects, uses },
    defines: new Set([anyName]),
    shared: [anyName],
    offers: new Map(),
    aliases: new Map(),
    ...stringFacts(strings),
  };
}
