/** What the cache keeps of a fetch. */
import type { CoreSettings } from '../settings/core.js';
import type { Fetched, Stored, Wanted } from './fetch.js';
import { freshnessOf } from './freshness.js';
import type { AnyKind, Found } from './kinds/list.js';

const retryMs = 5000;

export interface Entry {
  kind: AnyKind;
  loaded: Found;
  stored?: Stored;
  freshUntil: number;
  /** The origin forbids using it once stale. */
  strict: boolean;
  /** The response header that made it `private`. */
  header?: string;
  /** Its last fetch outlasted `cache.waitMs`, so a page would wait for the next in vain. */
  slow?: boolean;
}

/** What a page gets of a stale file that the origin has not confirmed in time. */
export function unconfirmed({ kind, loaded, strict }: Entry): Found {
  if (!strict) return loaded;
  return (typeof loaded === 'object' && kind.unconfirmed?.(loaded)) || 'pending';
}

export function entryFor(
  fetched: Fetched,
  { kind, site }: Wanted,
  old: Entry | undefined,
  { freshMs, maxBytes }: CoreSettings['cache'],
): Entry {
  if ('reason' in fetched) {
    const failed = fetched.reason === 'fetch-failed' || fetched.reason === kind.otherType;
    const freshUntil = Date.now() + (failed ? retryMs : Math.max(freshMs, retryMs));
    if (fetched.passing && old && !old.strict) return { ...old, freshUntil };
    return { kind, loaded: fetched.reason, freshUntil, strict: false, header: fetched.header };
  }
  const { url, headers, varies } = fetched;
  const { lifetime = freshMs, strict } = freshnessOf(headers);
  const freshUntil = Date.now() + Math.min(lifetime, freshMs);
  let loaded = fetched.loaded ?? old?.loaded ?? 'fetch-failed';
  // One that the cache cannot hold would be fetched for every page.
  if (typeof loaded === 'object' && kind.weigh(loaded) > maxBytes) loaded = kind.tooLarge;
  if (typeof loaded === 'object' && kind.served) {
    const sealed = /no-transform/i.test(String(headers['cache-control']));
    loaded = kind.served(loaded, { varies, guarded: 'authorization' in site.headers, sealed });
  }
  const stored = { url, headers };
  return { kind, loaded, stored, freshUntil, strict: strict && lifetime <= freshMs };
}
