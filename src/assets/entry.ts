/** What the cache keeps of a fetch. */
import type { CoreSettings } from '../settings/core.js';
import type { Fetched, Located, Stored, Wanted } from './fetch.js';
import { freshnessOf, settleMs } from './freshness.js';
import { type AnyKind, type Found, identify } from './kinds/list.js';

const retryMs = 5000;
/** A file that is new and different this often in a row is generated, and not being deployed. */
const maxChanges = 3;

export interface Entry {
  kind: AnyKind;
  loaded: Found;
  stored?: Stored;
  /** When the origin last sent the file, or answered 304 for it. */
  confirmedAt: number;
  freshUntil: number;
  /** It may not be used once stale. */
  strict: boolean;
  /** The response header that made it `private`. */
  header?: string;
  /** The last fetch took over `cache.waitMs`, so no page should wait for the next one. */
  slow?: boolean;
  /** The origin failed to answer, and the older copy is still in use. */
  isHeldOver?: boolean;
  /** The file may have been half written, so it is used only once a second answer is the same. */
  unsettled?: { content: string; changes: number };
}

/** What a page gets of a copy that is too old to be trusted. */
export function unconfirmed({ kind, loaded }: Entry): Found {
  return typeof loaded === 'string' ? loaded : (kind.unconfirmed?.(loaded) ?? 'pending');
}

/** Whether the copy was confirmed recently enough to be used while it is revalidated. */
export function isRecent({ confirmedAt }: Entry, { freshMs }: CoreSettings['cache']): boolean {
  return Date.now() - confirmedAt < Math.max(2 * freshMs, retryMs);
}

/** Whether the last fetch was quick and succeeded, so that a page may wait for the next. */
export function wasQuick({ slow, isHeldOver, loaded }: Entry): boolean {
  return !slow && !isHeldOver && loaded !== 'fetch-failed';
}

function pendingFor(ms: number, kind: AnyKind): Entry {
  const now = Date.now();
  return { kind, loaded: 'pending', confirmedAt: now, freshUntil: now + ms, strict: true };
}

/** The next view tries again. After two failures in a row, the file is not read for five seconds. */
export function afterThreadFailure({ kind }: Wanted, old: Entry | undefined): Entry {
  return pendingFor(old?.loaded === 'pending' ? retryMs : 0, kind);
}

export function entryFor(fetched: Fetched, wanted: Located, old: Entry | undefined): Entry {
  const { kind, site, terms } = wanted;
  const { freshMs, maxBytes } = terms;
  const confirmedAt = Date.now();
  if ('reason' in fetched) {
    const { reason, isTemporary, header } = fetched;
    const failed = reason === 'fetch-failed' || reason === kind.otherType;
    const freshUntil = confirmedAt + (failed ? retryMs : Math.max(freshMs, retryMs));
    if (isTemporary && old && !old.strict && isRecent(old, terms))
      return { ...old, freshUntil, isHeldOver: typeof old.loaded === 'object' };
    return { kind, loaded: reason, confirmedAt, freshUntil, strict: false, header };
  }
  const { url, headers, varies } = fetched;
  let unsettled = fetched.loaded === undefined || fetched.isUnsettled ? old?.unsettled : undefined;
  const content = fetched.isUnsettled ? identify(kind, fetched.loaded!) : unsettled?.content;
  if (content !== undefined && content !== unsettled?.content) {
    unsettled = { content, changes: (unsettled?.changes ?? 0) + 1 };
    return unsettled.changes > maxChanges
      ? { ...entryFor({ reason: 'volatile' }, wanted, old), unsettled }
      : { ...pendingFor(settleMs, kind), unsettled };
  }

  const { lifetime = freshMs, strict } = freshnessOf(headers);
  let loaded = fetched.loaded ?? old?.loaded ?? 'fetch-failed';
  // A file that the cache cannot hold would be fetched again for every page.
  if (typeof loaded === 'object' && kind.weigh(loaded) > maxBytes) loaded = kind.tooLarge;
  if (typeof loaded === 'object' && kind.served) {
    const sealed = /no-transform/i.test(String(headers['cache-control']));
    loaded = kind.served(loaded, { varies, guarded: 'authorization' in site.headers, sealed });
  }
  return {
    kind,
    loaded,
    stored: { url, headers },
    confirmedAt,
    freshUntil: confirmedAt + Math.min(lifetime, freshMs),
    strict: strict && lifetime <= freshMs,
    unsettled: unsettled && { ...unsettled, changes: 0 },
  };
}
