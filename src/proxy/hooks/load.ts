import { existsSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { fileFault } from '../../errors.js';
import { hookNames, type Hooks, type NamedHooks } from './types.js';

/** The hooks of each module in turn, then those given as options. Throws a `HoistwayError`. */
export async function loadHooks(modules: string[], given: Hooks): Promise<NamedHooks[]> {
  const all: NamedHooks[] = [];
  for (const path of modules) {
    const exported = await importModule(path);
    const hooks = pick({ ...(exported.default as object | undefined), ...exported }, path);
    if (!hooks) throw fileFault(path, `It exports none of ${hookNames.join(', ')}.`);
    all.push(hooks);
  }
  const own = pick({ ...given }, "Hoistway's options");
  return own ? [...all, own] : all;
}

function pick(exported: Record<string, unknown>, source: string): NamedHooks | undefined {
  const names = hookNames.filter((name) => exported[name] !== undefined);
  const wrong = names.find((name) => typeof exported[name] !== 'function');
  if (wrong) throw fileFault(source, `The hook ${wrong} is not a function.`);
  const hooks = Object.fromEntries(names.map((name) => [name, exported[name]]));
  return names.length > 0 ? { ...hooks, source } : undefined;
}

async function importModule(path: string): Promise<Record<string, unknown>> {
  if (!existsSync(path)) throw fileFault(path, 'There is no such module of hooks.');
  try {
    return (await import(pathToFileURL(path).href)) as Record<string, unknown>;
  } catch (cause) {
    const { name, message } = cause as Error;
    const mend = name === 'SyntaxError' ? ' Run "node --check" on it for the line.' : '';
    throw fileFault(path, `The module did not load: ${message ?? String(cause)}.${mend}`, cause);
  }
}
