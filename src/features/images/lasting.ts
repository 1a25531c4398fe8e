/** The URL of a narrower copy. Pages in caches go on naming it, and get the original while it is off. */
import { fingerprintOf } from '../../assets/media/copyable.js';
import { without } from '../../http/headers.js';
import { type Answer, served, skipped } from '../../proxy/answer.js';
import { addVary } from '../../proxy/page/vary.js';
import { askOrigin } from '../../proxy/request.js';
import type { Visit } from '../../proxy/visit.js';
import { type ImageCopy, readCopyPath } from './copy-url.js';
import { sourceOf } from './order.js';
import { type Original, readOriginal, sourceIn } from './original.js';
import { confirmation, type HeldCopy } from './tags.js';

/** These ask for a part or a coding of the file, and the whole of it is needed. */
const aboutForm = new Set([
  'accept-encoding',
  'range',
  'if-range',
  'if-match',
  'if-unmodified-since',
]);

export function route(visit: Visit): Promise<Answer> | undefined {
  const copy = readCopyPath(visit.path);
  const asItIs = ({ headers, bytes: body }: Original): Answer => {
    return { status: 200, headers, body, outcome: skipped('not-html') };
  };
  return copy && answerFromOriginal(visit, copy, asItIs);
}

/** Reads the original with the visitor's own request. If it is not the file that the URL was made for, it redirects there. */
export async function answerFromOriginal(
  visit: Visit,
  copy: ImageCopy,
  answer: (original: Original) => Answer | Promise<Answer>,
  held?: HeldCopy,
): Promise<Answer> {
  const headers = { location: copy.path, 'cache-control': 'no-store' };
  const redirect = { status: 307, headers, outcome: served('image', 'changed') };
  if (visit.method !== 'GET') return redirect;

  // An origin that converts pictures itself has to send the JPEG.
  const asked = { ...without(visit.headers, aboutForm), ...held?.conditions, accept: '*/*' };
  const response = await askOrigin(visit, { target: copy.path, headers: asked });
  if (!visit.services.settings.vary.encodingOnly) addVary(response.headers, ['Accept']);
  if (held && response.statusCode === 304) {
    response.stream.resume();
    return confirmation(held, response.headers);
  }
  const original = sourceIn(response) === 'jpeg' && (await readOriginal(visit, response));
  if (typeof original !== 'object') return redirect;
  if (fingerprintOf(original.bytes) !== copy.fingerprint || sourceOf(original.bytes) !== 'jpeg')
    return redirect;
  return answer(original);
}
