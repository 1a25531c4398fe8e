import { readFile } from 'node:fs/promises';
import { digestOf } from '../../digest.js';
import { memoized } from '../../memoized.js';
import type { BlockStyle } from '../../rewrite/block-styles/block-style.js';
import { loadBlockStyles } from '../../rewrite/block-styles/load.js';
import type { CoreSettings } from '../../settings/core.js';
import { loadHooks } from '../hooks/load.js';
import type { Hooks, NamedHooks } from '../hooks/types.js';
import type { Log } from '../services.js';

interface SiteFiles {
  /** A digest of the file of `originCa`. */
  certificates: string | undefined;
  blockStyles: BlockStyle[];
  hooks: NamedHooks[];
}

/**
 * Reads the files that settings name, once however many sites name them. Each reload needs a new
 * reader. It throws a `HoistwayError` for a faulty file of styles or hooks.
 */
export function fileReader(
  ownHooks: Hooks,
  log: Log,
): (settings: CoreSettings) => Promise<SiteFiles> {
  const certificatesIn = memoized(async (path: string) => digestOf(await readFile(path)));
  const stylesOf = byContent((given: CoreSettings['blockStyles']) =>
    loadBlockStyles(given, (message) => log.warn(message)),
  );
  const hooksOf = byContent((modules: string[]) => loadHooks(modules, ownHooks));
  return async ({ originCa, blockStyles, hooks }) => ({
    certificates: originCa && (await certificatesIn(originCa)),
    blockStyles: await stylesOf(blockStyles),
    hooks: await hooksOf(hooks.modules),
  });
}

function byContent<Key, Result>(compute: (key: Key) => Result): (key: Key) => Result {
  const known = new Map<string, Result>();
  return memoized(compute, {
    get: (key) => known.get(JSON.stringify(key)),
    set: (key, result) => known.set(JSON.stringify(key), result),
  });
}
