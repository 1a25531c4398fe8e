/** The shape of a pass. Its file holds its settings, its wording and the reasons that only it gives. */
import type { z } from 'zod';
import type { KindName } from '../../assets/loader.js';
import type { OwnReason } from '../../reasons.js';
import type { Gathered, Scanned } from './gathered.js';
import type { Plan, Wish } from './plan.js';

type Shape = z.ZodRawShape & { enabled: z.ZodType<boolean> };

/** `passes/list.ts` says what each stage is for. */
type Stage = 'arranging' | 'moving' | 'unblocking' | 'finishing' | 'measuring';
export type Stages = Record<Stage, Pass[]>;

export interface Pass<
  Name extends string = string,
  Own extends Shape = Shape,
  Reason extends string = string,
> {
  /** Also the name of its section in the settings, and its label in metrics and `X-Hoistway`. */
  name: Name;
  settings: Own;
  /** What it did to a sheet or a script, in words that can follow "It was". */
  deed: string;
  /** Its own reasons for leaving a sheet or a script alone, besides those in `src/reasons.ts`. */
  reasons?: Reasons<Reason>;
  /** Where a feature's pass runs: at the end of the stage, or ahead of the pass that it names. */
  runs?: { stage: Stage; before?: string };
  /** The files that it needs besides the page's sheets and scripts. `neededFile` gives each. */
  needs?: {
    kind: KindName;
    /** Files known from the `markup` load beside the page's sheets, and the others after them. */
    knownFrom: 'markup' | 'sheets';
    /** See `Loader.load`. */
    maxAgeMs?: number;
    urls(page: Gathered, settings: z.output<z.ZodObject<Own>>): URL[];
  };
  /** Tells all passes what is known of the first screen, once the sheets and scripts are in. */
  sees?(page: Gathered): Gathered['firstScreen'];
  /** A pass changes nothing itself. During long work it yields `undefined`, to let other pages run. */
  wishes(plan: Plan, settings: z.output<z.ZodObject<Own>>): Iterable<Wish | void>;
}

/** The `deed` of each pass that has been loaded, by the name of the pass. */
export const deeds = new Map<string, string>();

export function definePass<
  const Name extends string,
  Own extends Shape,
  Reason extends string = never,
>(pass: Pass<Name, Own, Reason>): Pass<Name, Own, Reason> {
  deeds.set(pass.name, pass.deed);
  return pass;
}

export function settingsOf({ settings }: Scanned, { name }: Pass): z.output<z.ZodObject<Shape>> {
  return Reflect.get(settings, name) as z.output<z.ZodObject<Shape>>;
}

export interface Reasons<Name extends string> {
  subject: 'sheet' | 'script';
  texts: Record<Name, string>;
  /** The value for a wish's `reason`. */
  of(name: Name): OwnReason;
}

/** The names appear in metrics and reports, so a released one never changes. */
export function reasonsFor<Name extends string>(
  subject: 'sheet' | 'script',
  texts: Record<Name, string>,
): Reasons<Name> {
  return { subject, texts, of: (name) => name as string as OwnReason };
}
