/** How long a run will still take. */

/** The phases of `check` and `tune` in their order, each with the seconds that one step usually takes. */
const usualSeconds = {
  remote: 8,
  trust: 8,
  convert: 5,
  images: 8,
  firstScreen: 12,
  compare: 14,
  mend: 12,
  time: 10,
  next: 14,
  browse: 14,
  cookies: 4,
  store: 3,
  warm: 1,
  prefetch: 18,
};

export type Phase = keyof typeof usualSeconds;
export type Steps = Partial<Record<Phase, number>>;

const phases = Object.keys(usualSeconds) as Phase[];
/** The usual pace counts as this much work, so that one odd first step does not decide. */
const priorMs = 15_000;

export class Estimate {
  private readonly left: Steps = {};
  private readonly done: { phase: Phase; ms: number }[] = [];
  private current: { phase: Phase; since: number } | undefined;

  /** Sets how many steps of these phases are still to begin. */
  expect(steps: Steps): void {
    Object.assign(this.left, steps);
  }

  /** What was expected of earlier phases has been skipped. */
  begin(phase: Phase, now: number): void {
    const { current, left } = this;
    if (current) this.done.push({ phase: current.phase, ms: now - current.since });
    this.current = { phase, since: now };
    for (const earlier of phases.slice(0, phases.indexOf(phase))) left[earlier] = 0;
    left[phase] = Math.max(0, (left[phase] ?? 0) - 1);
  }

  /** Undefined until something is expected. */
  msLeft(now: number): number | undefined {
    const { current, left } = this;
    if (!current) return undefined;
    const later = sum(phases.map((phase) => (left[phase] ?? 0) * this.msOf(phase)));
    const [expected, spent] = [this.msOf(current.phase), now - current.since];
    // A step that overruns, as in looking for a difference's cause, is seldom about to end.
    return later + Math.max(expected - spent, spent / 4);
  }

  /** As this phase's steps have taken, or else as usual at the pace of this machine and site. */
  private msOf(phase: Phase): number {
    const own = this.done.filter((step) => step.phase === phase);
    if (own.length > 0) return sum(own.map(({ ms }) => ms)) / own.length;
    const taken = sum(this.done.map(({ ms }) => ms));
    const usual = sum(this.done.map((step) => 1000 * usualSeconds[step.phase]));
    return (1000 * usualSeconds[phase] * (taken + priorMs)) / (usual + priorMs);
  }
}

const sum = (values: number[]): number => values.reduce((all, value) => all + value, 0);

export function describeTimeLeft(ms: number): string {
  const tens = Math.max(1, Math.round(ms / 10_000));
  if (tens < 6) return `about ${10 * tens} seconds left`;
  const minutes = Math.round(ms / 60_000);
  return minutes === 1 ? 'about a minute left' : `about ${minutes} minutes left`;
}
