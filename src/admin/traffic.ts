/** What a site's latest answers were like, as far as advice depends on that. */
import { copyableType } from '../assets/media/copyable.js';
import { type Headers, joined } from '../http/headers.js';
import { LatestCounts } from '../latest-counts.js';
import type { Answer, Asked } from '../proxy/answer.js';
import { isForAsset } from '../proxy/page/eligibility.js';

type Count =
  | 'blocked'
  | 'timed'
  | 'originMs'
  | 'shareable'
  | 'forbidden'
  | 'given'
  | 'cookies'
  | 'pictures'
  | 'pictureBytes'
  | 'passed'
  | 'failed';

const forbidding = /no-store|no-cache|private|max-?age=0\b/i;

export class Traffic extends LatestCounts<Count> {
  readonly since = Date.now();
  failedAt = 0;

  note(asked: Asked, answer: Answer): void {
    const { outcome, status, page } = answer;
    if (outcome.kind === 'served' || outcome.isHeldBack) return;
    const reason = outcome.kind === 'skipped' ? outcome.reason : undefined;
    if (reason === 'origin-failed') {
      this.failedAt = Date.now();
      return this.add('failed');
    }
    if (status !== 200 || asked.method !== 'GET') return;
    if (reason === 'not-html') return this.notePicture(asked, answer);
    if (reason && reason !== 'nothing-to-do') {
      const isPage = joined(answer.headers['content-type'])?.startsWith('text/html');
      if (!isPage || reason === 'admin' || reason === 'script-request') return;
      if (!isForAsset(asked.path, asked.headers)) this.addTo('passed', reason);
      return;
    }

    this.addView();
    if (outcome.blocking && !outcome.isPending) this.add('blocked');
    if (page?.originMs === undefined) return;
    this.add('timed');
    this.add('originMs', page.originMs);
    const { cookie, authorization } = asked.headers;
    if (!cookie && !authorization && asked.target === asked.path) this.noteNewcomer(answer.headers);
  }

  private notePicture(asked: Asked, { headers }: Answer): void {
    const bytes = Number(headers['content-length']);
    if (!asked.headers.accept?.includes('image/webp') || !(bytes > 0 && copyableType(headers)))
      return;
    this.add('pictures');
    this.add('pictureBytes', bytes);
  }

  /** A site sets many a cookie only where it is missing, so only a newcomer's answer shows them all. */
  private noteNewcomer(headers: Headers): void {
    const lines = headers['set-cookie'];
    if (lines === undefined) return this.add(isShareable(headers) ? 'shareable' : 'forbidden');
    this.add('given');
    for (const line of [lines].flat().slice(0, 8))
      this.addTo('cookies', line.split(/[=;]/, 1)[0]!.slice(0, 64));
  }
}

/** In doubt it is not, since advice rests on a yes. https://www.rfc-editor.org/rfc/rfc9111#section-3 */
function isShareable(headers: Headers): boolean {
  for (const name in headers)
    if (/-control$|^pragma$/.test(name) && forbidding.test(joined(headers[name]) ?? ''))
      return false;
  const { expires, vary } = headers;
  const hasLifetime = /max-?age=/i.test(joined(headers['cache-control']) ?? '');
  if (expires !== undefined && !hasLifetime && !(Date.parse(joined(expires)!) > Date.now()))
    return false;
  return (
    headers['x-accel-expires'] !== '0' &&
    !/\*|referer/i.test(joined(vary) ?? '') &&
    !/'nonce-/i.test(joined(headers['content-security-policy']) ?? '')
  );
}
