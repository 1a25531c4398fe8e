/**
 * The one place where the objects that all passes read are made. V8 gives the result of each spread a
 * shape of its own, and code that meets many shapes is slow, and is compiled again and again.
 */
import type { Gathered, Scanned } from './gathered.js';
import type { Plan } from './plan.js';

/** A plan can be changed only by whoever has just made it. */
export type Draft = { -readonly [Key in keyof Plan]: Plan[Key] };

const none = new Map<never, never>();

/** A copy, with nothing found and nothing planned where it has not come that far. */
export function draftOf(from: Scanned & Partial<Gathered & Plan>): Draft {
  return {
    page: from.page,
    url: from.url,
    base: from.base,
    policy: from.policy,
    policyOffsets: from.policyOffsets,
    scriptsGetOrigin: from.scriptsGetOrigin,
    isHeldBack: from.isHeldBack,
    storedWith: from.storedWith,
    isPersonal: from.isPersonal,
    settings: from.settings,
    memos: from.memos,
    slots: from.slots ?? [],
    scripts: from.scripts ?? [],
    handlers: from.handlers ?? [],
    files: from.files ?? none,
    isPending: from.isPending ?? false,
    hasScripts: from.hasScripts ?? false,
    navigatesInPlace: from.navigatesInPlace ?? false,
    usesRouter: from.usesRouter ?? false,
    firstScreen: from.firstScreen,
    verdicts: from.verdicts ?? none,
    dropped: from.dropped ?? [],
    gate: from.gate,
    gateCause: from.gateCause,
    preloads: from.preloads,
    elements: from.elements ?? none,
    additions: from.additions ?? [],
    changes: from.changes ?? {},
  };
}

export const planWith = (plan: Plan, changes: Partial<Plan>): Plan =>
  Object.assign(draftOf(plan), changes);
