/** The shape of a pass. Its file holds its settings, its wording and the reasons that only it gives. */
import type { z } from 'zod';
import type { KindName } from '../../assets/loader.js';
import type { OwnReason } from '../../reasons.js';
import type { Gathered, Slot } from './gathered.js';
import type { Plan, Wish } from './plan.js';

type Shape = z.ZodRawShape & { enabled: z.ZodType<boolean> };

export interface Pass<
  Name extends string = string,
  Own extends Shape = Shape,
  Reason extends string = string,
> {
  /** Also that of its section in the settings, and its label in metrics and `X-Hoistway`. */
  name: Name;
  settings: Own;
  /** What it did to a sheet or a script, to follow "It was". */
  deed: string;
  /** Why it left one alone, where `src/reasons.ts` has no word for that. */
  reasons?: Reasons<Reason>;
  /** The files that it needs besides the page's sheets and scripts. See `wanted`. */
  wants?(page: Gathered): [KindName, URL][];
  /** The same, where it takes the page's CSS to tell which. */
  wantsWithSheets?(page: Gathered, settings: z.output<z.ZodObject<Own>>): [KindName, URL][];
  /** Where it will load an import of the slot's sheet itself, the URL that it will ask for. */
  takesImport?(page: Gathered, slot: Slot, url: URL): URL | undefined;
  /** It changes nothing itself. A long piece of work yields nothing, to let others run. */
  wishes(plan: Plan, settings: z.output<z.ZodObject<Own>>): Iterable<Wish | void>;
}

export function definePass<
  const Name extends string,
  Own extends Shape,
  Reason extends string = never,
>(pass: Pass<Name, Own, Reason>): Pass<Name, Own, Reason> {
  return pass;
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
