import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path/posix';

const source = join(import.meta.dirname, '../../src');

/** The text of each source file, by its path in `src/`. */
export const sources = new Map(
  readdirSync(source, { recursive: true })
    .filter((name) => name.endsWith('.ts'))
    .map((file) => [file, readFileSync(join(source, file), 'utf8')]),
);

const resolved = (file, matches) =>
  [...matches].map(([, path]) => join(dirname(file), `${path}.ts`));

/** The source files that a file names, in any kind of import. */
export const importsOf = (file, text = sources.get(file)) =>
  resolved(file, text.matchAll(/(?:from |import\(|import )'(\.\.?\/[^']+)\.js'/g));

/** The source files that load with a file, itself included. */
export function loadedWith(file, found = new Set()) {
  if (found.has(file)) return found;
  found.add(file);
  const eager = /^(?:import|export) (?!type )[^;]*?'(\.\.?\/[^']+)\.js';/gm;
  for (const next of resolved(file, sources.get(file).matchAll(eager))) loadedWith(next, found);
  return found;
}

/** The name of the feature's folder, for a file that is in one. */
export const featureOf = (file) => /^features\/([^/]+)\//.exec(file)?.[1];

export const featureFolders = [
  ...new Set([...sources.keys()].flatMap((one) => featureOf(one) ?? [])),
];
