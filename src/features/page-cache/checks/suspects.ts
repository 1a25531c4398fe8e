/**
 * The visitors who have just sent a query or a write. A site may keep what they chose by their
 * address, with no cookie to show it, so their next views are checked.
 */
import { digestOf } from '../../../digest.js';
import { joined } from '../../../http/headers.js';
import type { Visit } from '../../../proxy/visit.js';
import { MiB } from '../../../settings/shapes.js';
import { boundedMap } from '../bounded.js';
import { addressOf, parametersOf } from '../rules/keys.js';
import { within } from '../within.js';

const checkedViews = 2;
const maxKinds = 4;
const suspectMs = 30 * 60_000;
const choiceMs = 24 * 3_600_000;
/** A view that comes during its visitor's check waits this long for the result. */
const waitMs = 1000;

/** The check of one visitor, while it runs. */
export class VisitorCheck {
  /** How many answers the origin has been asked for. A check that finds the first one equal asks no more. */
  asked = 0;
  done: Promise<unknown> | undefined;

  /** Whether the check is still under way, and has seen a difference. */
  async leavesDoubt(): Promise<boolean> {
    if (this.asked === 0 || !this.done) return false;
    const hasEnded = await within(
      waitMs,
      this.done.then(() => true),
    );
    return !hasEnded && this.asked > 1;
  }
}

const nameOf = (visit: Visit): string => `${joined(visit.headers.host)} ${addressOf(visit)}`;

interface Suspect {
  viewsLeft: number;
  /** The host and the names in their latest query, if they sent one. */
  query: string | undefined;
  /** The host and the kind of each thing that they have sent lately. */
  sent: string[];
}

export class Suspects {
  private readonly byName = boundedMap<Suspect>(MiB, { ttl: suspectMs, valueBytes: 512 });
  private readonly running = new Map<string, VisitorCheck>();
  /** The queries after which a visitor's pages have differed, and those who have sent one since. */
  private readonly choices = boundedMap<true>(MiB, { ttl: choiceMs });
  private readonly choosers = boundedMap<true>(MiB, { ttl: choiceMs });
  /** The kinds of query and write after which a visitor's page has been found the same. */
  private readonly cleared = boundedMap<true>(MiB, { ttl: choiceMs });

  noteQuery(visit: Visit): void {
    const names = parametersOf(visit.target.slice(visit.path.length)).sort();
    const query = digestOf(`${joined(visit.headers.host)} ${names.join()}`);
    if (this.choices.has(query)) this.choosers.set(nameOf(visit), true);
    else this.note(visit, query, query);
  }

  noteWrite(visit: Visit, kind: string): void {
    this.note(visit, digestOf(`${joined(visit.headers.host)} ${kind}`));
  }

  /** Whether the visitor has sent something of a kind that no check has yet found harmless. */
  isUncleared(visit: Visit): boolean {
    const suspect = this.byName.size > 0 ? this.byName.get(nameOf(visit)) : undefined;
    return suspect?.sent.some((kind) => !this.cleared.has(kind)) === true;
  }

  /** Whether the visitor is likely enough to get other pages that no check is waited for. */
  hasChosen(visit: Visit): boolean {
    return this.choosers.size > 0 && this.choosers.has(nameOf(visit));
  }

  checkOf(visit: Visit): VisitorCheck | undefined {
    return this.running.size === 0 ? undefined : this.running.get(nameOf(visit));
  }

  /** Runs the check if the visitor is due for one, and tells whether they were. `run` tells whether it differs. */
  tryCheck(visit: Visit, run: (check: VisitorCheck) => Promise<boolean>): boolean {
    if (this.byName.size === 0) return false;
    const name = nameOf(visit);
    const suspect = this.byName.get(name);
    if (!suspect || this.running.has(name)) return false;
    if (--suspect.viewsLeft === 0) this.byName.delete(name);
    const check = new VisitorCheck();
    this.running.set(name, check);
    check.done = run(check).then((differs) => {
      this.running.delete(name);
      if (differs && suspect.query) this.choices.set(suspect.query, true);
      if (!differs) for (const kind of suspect.sent) this.cleared.set(kind, true);
    });
    return true;
  }

  private note(visit: Visit, kind: string, query?: string): void {
    const name = nameOf(visit);
    const before = this.byName.get(name);
    const sent = [...new Set([kind, ...(before?.sent ?? [])])].slice(0, maxKinds);
    this.byName.set(name, { viewsLeft: checkedViews, query: query ?? before?.query, sent });
  }
}
