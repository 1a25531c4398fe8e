/** Finds the pass behind each departure by trying settings until it is gone. */
import { passesOf } from '../../features/all.js';
import { type PassName, stagesWith } from '../../rewrite/passes/list.js';
import type { Stage } from '../browser/stage.js';
import type { Explanation } from '../site/sites.js';
import { type Compared, departuresOf } from './departures.js';
import { observe, type Scene } from './observe.js';
import { type Patch, patched } from './patch.js';

export interface Remedy {
  /** Undefined where no one pass is the cause. */
  pass: PassName | 'hooks' | undefined;
  patch: Patch;
}

/** Each costs a load of the page. */
const maxSheetsTried = 5;

const servedOrder: Remedy = { pass: 'hoist', patch: { 'hoist.order': 'served' } };

const noHooks: Remedy = { pass: 'hooks', patch: { 'hooks.modules': [] } };

export function bypassOf({ pathname }: URL): Patch {
  return { 'bypass.paths': [pathname] };
}

/** Leaving one sheet alone keeps more of the gain than switching a pass off. */
function exclusions({ sheets }: Explanation, pass?: PassName): Remedy[] {
  return sheets
    .filter((sheet) => (pass ? sheet.passes.includes(pass) : sheet.passes.length > 0))
    .sort((a, b) => (b.bytes ?? 0) - (a.bytes ?? 0))
    .flatMap((sheet) => {
      const name = sheet.handle ?? sheet.id ?? URL.parse(sheet.url ?? '')?.pathname;
      if (name === undefined) return [];
      return { pass: pass ?? sheet.passes.at(-1), patch: { exclude: [name] } };
    })
    .slice(0, maxSheetsTried);
}

/** A remedy for each departure. Those `proven` in other scenes are tried first. */
export async function findRemedies(
  stage: Stage,
  scene: Scene,
  { origin, departures }: Compared,
  page: Explanation,
  proven: Remedy[],
): Promise<Map<string, Remedy>> {
  const { site } = scene;
  const found = new Map<string, Remedy>();
  // Any blocker makes `thrift` undo most passes, so the first remedy tried would seem the cure.
  const settings = !page.sheets.some(({ reason }) => reason === 'no-gain')
    ? patched(site.settings, { 'thrift.enabled': false })
    : site.settings;

  /** Gives each remedy those of the departures that it is the first to remove. */
  async function attempt(remedies: Remedy[], keys: string[]): Promise<string[]> {
    let left = keys;
    for (const remedy of remedies) {
      if (left.length === 0) break;
      const proxy = await site.through(patched(settings, remedy.patch));
      const still = departuresOf(origin, await observe(stage, scene, { proxy, side: 'hoistway' }));
      for (const key of left) if (!still.has(key)) found.set(key, remedy);
      left = left.filter((key) => still.has(key));
    }
    return left;
  }

  const reorders = settings.hoist.order === 'wordpress' && page.changes.hoist !== undefined;
  const first = new Set([
    ...(page.changes.hooks ? [noHooks] : []),
    ...proven,
    ...(reorders ? [servedOrder] : []),
  ]);
  let left = await attempt([...first], [...departures.keys()]);
  const passes = Object.values(stagesWith(await passesOf(settings))).flat();
  // From the last, because switching a pass off changes what the later ones are given.
  for (const { name } of passes.toReversed()) {
    if (page.changes[name] === undefined) continue;
    const rest = await attempt([{ pass: name, patch: { [`${name}.enabled`]: false } }], left);
    const cured = left.filter((key) => !rest.includes(key));
    await attempt(exclusions(page, name), cured);
    left = rest;
  }
  // Where one pass steps in for another, no single switch helps.
  left = await attempt(exclusions(page), left);

  const bypass: Remedy = { pass: undefined, patch: bypassOf(scene.url) };
  for (const key of left) found.set(key, bypass);
  return found;
}
