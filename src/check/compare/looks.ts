/** Whether one page looks and works the same through Hoistway, and if not, why. */
import type { Stage } from '../browser/stage.js';
import { type Width, widths } from '../devices.js';
import type { Progress } from '../progress/progress.js';
import { cannotCheck } from '../refusals.js';
import type { Cause, Looks, StepsTaken } from '../results.js';
import type { Explanation, Sites } from '../site/sites.js';
import { tryStoring } from '../site/storing.js';
import { type Compared, compareScene, observeBoth } from './departures.js';
import { condense, type Finding } from './findings.js';
import { type Scene, starts } from './observe.js';
import { type Patch, patchAsLine } from './patch.js';
import { findRemedies, type Remedy } from './remedies.js';

export interface Looked {
  looks: Looks;
  scenes: Scene[];
  /** Together they should mend the page. */
  patches: Patch[];
}

export async function scenesOf(sites: Sites, url: URL, clicks: string[]): Promise<Scene[]> {
  const scenes: Scene[] = [];
  for (const width of widths) {
    const arrival = await sites.arrive(url, width);
    if (arrival.url.origin !== url.origin) {
      throw cannotCheck(`${url.href} sends a ${width} to ${arrival.url.href}. Check that address.`);
    }
    scenes.push(...starts.map((start) => ({ ...arrival, width, start, clicks })));
  }
  return scenes;
}

/** `proven` gains the remedies that worked here, which the next page tries first. */
export async function lookAt(
  stage: Stage,
  page: Explanation,
  scenes: Scene[],
  options: { withPictures: boolean; proven: Set<Remedy>; progress: Progress },
): Promise<Looked> {
  const findings: Finding[] = [];
  const patches = new Map<string, Patch>();
  const steps: StepsTaken = { phone: [], desktop: [] };
  let elements = 0;
  for (const scene of scenes) {
    const { site, width, start } = scene;
    options.progress.note(`comparing: ${width}, ${start === 'after load' ? 'in use' : start}`);
    const compared = await compareAnswered(stage, scene);
    const { snapshots } = compared.origin;
    elements = Math.max(elements, snapshots.get(start)?.size ?? 0);
    steps[width].push(...[...snapshots.keys()].slice(1));
    if (compared.departures.size === 0) continue;

    options.progress.note('looking for the cause of a difference');
    const remedies = await findRemedies(stage, scene, compared, page, [...options.proven]);
    for (const [key, { moment, ...departure }] of compared.departures) {
      const remedy = remedies.get(key)!;
      // Bypassing the page cures everything, and would hide a better remedy.
      if (remedy.pass) options.proven.add(remedy);
      const setting = patchAsLine(site.settings, remedy.patch);
      patches.set(setting, remedy.patch);
      findings.push({ ...departure, pass: remedy.pass, setting, seen: [{ width, moment }] });
    }
  }

  const { site, width } = scenes[0]!;
  const pageCache = site.settings.pageCache.enabled
    ? await tryStoring(scenes[0]!, site.settings)
    : undefined;
  if (pageCache?.differs) {
    const patch = { 'pageCache.enabled': false };
    const setting = patchAsLine(site.settings, patch);
    const message = 'A visitor with another browser and language gets another page from the site';
    patches.set(setting, patch);
    findings.push({
      kind: 'visitor',
      message,
      pass: 'pageCache',
      setting,
      seen: [{ width, moment: 'after load' }],
    });
  }

  const differences = condense(findings);
  const causes: Cause[] = [];
  for (const setting of patches.keys()) {
    const all = findings.filter((finding) => finding.setting === setting);
    const paths = new Set(all.flatMap((finding) => ('path' in finding ? finding.path : [])));
    const shown = differences.find((one) => one.setting === setting && 'path' in one);
    const pictures = options.withPictures && shown && (await picturesOf(stage, scenes, shown));
    causes.push({
      pass: all[0]?.pass,
      setting,
      elements: paths.size,
      ...(pictures && { pictures }),
    });
  }
  const verdict = findings.length > 0 ? 'different' : 'same';
  const looks = { verdict, elements, steps, differences, causes, pageCache } as const;
  return { looks, scenes, patches: [...patches.values()] };
}

async function compareAnswered(stage: Stage, scene: Scene): Promise<Compared> {
  const { site, url } = scene;
  const compared = await compareScene(stage, scene, await site.through());
  const refused = site.recorder.deliveries.takeRefusal();
  const other = site.settings.origin === url.origin ? ', or with --origin' : '';
  if (refused) throw cannotCheck(`${url.host} answers ${refused}. Try later${other}.`);
  return compared;
}

async function picturesOf(
  stage: Stage,
  scenes: Scene[],
  finding: Finding,
): Promise<Cause['pictures']> {
  const { width, moment } = finding.seen[0] as { width: Width; moment: string };
  const start = moment === 'first paint' ? moment : 'after load';
  const scene = scenes.find((one) => one.width === width && one.start === start)!;
  const portrait = { moment, path: 'path' in finding ? finding.path : undefined };
  const proxy = await scene.site.through();
  const [{ picture: before }, { picture: after }] = await observeBoth(stage, scene, {
    proxy,
    portrait,
  });
  return before && after ? { before, after, width, moment } : undefined;
}
