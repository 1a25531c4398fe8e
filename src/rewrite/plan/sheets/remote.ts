/** What the passes need to know of files on other hosts. */

import { bundlePath, contentName } from '../../../assets/bundle-url.js';
import { isJoinable } from '../../../assets/bundle.js';
import { referenceTo } from '../../../css/syntax/urls.js';
import type { RemoteSettings } from '../../../features/remote/settings.js';
import { isListedHost } from '../../../features/remote/settings.js';
import type { Scanned, Slot } from '../gathered.js';

export function isRemote({ settings, url: page }: Scanned, url: URL | undefined): boolean {
  const { remote } = settings as unknown as { remote: RemoteSettings };
  return url !== undefined && url.host !== page.host && isListedHost(remote, url);
}

/** Where a sheet is served with its imported faces in it, so that the browser asks no service for them. */
export function rehostedPath(plan: Scanned, { url, sheet, followed }: Slot): string | undefined {
  if (!url || !sheet || !followed?.hostsFonts || !isJoinable(sheet)) return undefined;
  const references = [referenceTo(url, plan.url)];
  return bundlePath({ content: contentName([sheet]), encoding: plan.page.encoding, references });
}
