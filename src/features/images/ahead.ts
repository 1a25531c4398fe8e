/** Orders the copy that most browsers will ask for, before any has. */
import type { Site } from '../../assets/loader.js';
import type { Services } from '../../proxy/services.js';
import type { Converter } from './copies/converter.js';
import { readCopyPath } from './copy-url.js';
import { formatFor, sourceOf } from './order.js';
import { fetchOriginal } from './original.js';
import { mayHaveCopies } from './same-url.js';
import { settings } from './settings.js';

export interface ImagesOffer {
  /** `site.url` is the image's. False where the encoder has too much to do, so that it is worth asking again. */
  convertAhead(services: Services, site: Site): Promise<boolean>;
}

export async function convertAhead(
  converter: Converter,
  services: Services,
  site: Site,
): Promise<boolean> {
  const { enabled, formats, resize } = settings.of(services.settings);
  const { pathname: path, search } = site.url;
  const narrower = resize ? readCopyPath(path) : undefined;
  if (!enabled || !(narrower ?? mayHaveCopies({ path, isExempt: false, services }))) return true;
  if (!converter.hasSpareRoom) return false;

  const fetch = (): Promise<Buffer | undefined> =>
    fetchOriginal(services, site, narrower?.path ?? path + search);
  const bytes = await fetch();
  const offered = services.settings.vary.encodingOnly ? [] : formats;
  const format = bytes && (formatFor(sourceOf(bytes), offered) ?? (narrower && 'jpeg'));
  if (format) await converter.order(bytes, { format, width: narrower?.width }, fetch, 0);
  return true;
}
