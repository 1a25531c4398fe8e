/** Encodes a rewritten page in the coding that suits the visitor and the processor's load. */
import { copyToKeep } from '../../http/codings/encode.js';
import { PageBody } from '../../http/codings/page-body.js';
import type { Rewrite } from '../../rewrite/rewrite.js';
import type { Audience } from '../visit.js';
import { entityTag, heldTag } from './conditional.js';
import type { FinishedPage } from './finished-pages.js';
import type { Page } from './page.js';

/** The tag under which the visitor already has the rewritten page with this digest. */
export function tagHeldBy(
  visit: Audience,
  page: Pick<Page, 'statusCode'>,
  digest: string | undefined,
): string | undefined {
  const noneMatch = visit.conditions?.noneMatch;
  if (!noneMatch || !digest || page.statusCode !== 200) return undefined;
  return heldTag(noneMatch, digest, [visit.codings.best, visit.codings.quickest]);
}

/** A page that `isReused` for other views always gets the best coding, whatever this view needs. */
export async function encodePage(
  visit: Audience,
  page: Page,
  { bytes, seams, changes }: Extract<Rewrite, { bytes: Buffer }>,
  isReused: boolean,
): Promise<Pick<FinishedPage, 'reason' | 'changes' | 'digest' | 'body'>> {
  if (!visit.exchange.take(bytes.length))
    return { reason: 'busy', changes: {}, digest: undefined, body: undefined };
  const plain = new PageBody(bytes, seams);
  const { digest } = plain;
  if (!isReused && tagHeldBy(visit, page, digest)) return { reason: undefined, changes, digest };

  // A cache in front keeps the first answer, so that gets the best coding too while there is room.
  const isHurried = !isReused && visit.services.pace.isHurried(bytes.length);
  const coding = visit.codings[isHurried ? 'quickest' : 'best'];
  let encoded = await plain.encode(coding, isHurried);
  if (page.keptSince || (isReused && encoded !== bytes)) encoded = copyToKeep(encoded);
  const body = { bytes: encoded, coding, etag: entityTag(digest, coding, encoded) };
  return { reason: undefined, changes, digest, body };
}
