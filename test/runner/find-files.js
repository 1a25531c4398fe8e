import { readdirSync, statSync } from 'node:fs';
import { join, relative, sep } from 'node:path';

function filesAt(path, suffix) {
  if (!statSync(path).isDirectory()) return [path];
  return readdirSync(path, { recursive: true })
    .filter((name) => name.endsWith(suffix))
    .sort()
    .map((name) => join(path, name));
}

/** The named files, and those in the named folders that end in `suffix`, as `test/a/b.js`. */
export function findFiles(paths, suffix) {
  const found = paths.flatMap((path) => filesAt(path, suffix));
  return [...new Set(found.map((file) => relative('.', file).replaceAll(sep, '/')))];
}
