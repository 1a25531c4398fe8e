/** The pages that could not be stored. Their visitors go straight to the origin, each as they asked. */
import { MiB } from '../../../settings/shapes.js';
import { boundedMap } from '../bounded.js';
import type { WantedPage } from '../rules/keys.js';
import type { CacheReason } from '../rules/reasons.js';
import type { PageStore } from '../store/store.js';

/** These show only in a page's bytes, which are not searched once the page is known to be refused. */
const inBody = new Set<CacheReason>(['incomplete', 'echo', 'too-large']);
/** For this long a refusal stands, if no visitor's response could show that it has ended. */
const standsMs = 60_000;

export class Refusals {
  private readonly byKey = boundedMap<{ reason?: CacheReason; until: number }>(2 * MiB);

  constructor(private readonly store: PageStore) {}

  of(wanted: WantedPage): CacheReason | undefined {
    return this.byKey.get(this.store.keyOf(wanted))?.reason;
  }

  /** Whether a visitor has got a page there since the last refusal. */
  wasLifted(wanted: WantedPage): boolean {
    const known = this.byKey.get(this.store.keyOf(wanted));
    return known !== undefined && known.reason === undefined;
  }

  note(wanted: WantedPage, reason: CacheReason, stands = inBody.has(reason)): void {
    this.byKey.set(this.store.keyOf(wanted), { reason, until: stands ? Date.now() + standsMs : 0 });
  }

  /** A visitor's own response could have been stored, so the next one tries again. */
  lift(wanted: WantedPage): void {
    const key = this.store.keyOf(wanted);
    if (Date.now() >= (this.byKey.get(key)?.until ?? 0)) this.byKey.set(key, { until: 0 });
  }
}
