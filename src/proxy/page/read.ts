import { joined } from '../../http/headers.js';
import type { Answer } from '../answer.js';
import { siteOf } from '../forward/address.js';
import type { OriginResponse } from '../forward/forward.js';
import { passThrough } from '../forward/pass-through.js';
import type { Visit } from '../visit.js';
import { bufferPage } from './buffer.js';
import { responseReason } from './eligibility.js';
import { headersForOtherBytes, type Page, subjectOf } from './page.js';

/** Buffers a visitor's page. For any other response, it gives the answer that streams it through. */
export async function readPage(visit: Visit, response: OriginResponse): Promise<Page | Answer> {
  const { settings, hooks, credentials } = visit.services;
  const { statusCode, headers } = response;
  const reason = visit.reason ?? responseReason(statusCode, headers, settings.limits);
  if (reason) return passThrough(visit, response, reason);
  const named = siteOf(visit.target, visit.headers);
  if (!named) return passThrough(visit, response, 'bad-host');
  if (hooks && !(await hooks.shouldBuffer(subjectOf(visit, { statusCode, headers, site: named }))))
    return passThrough(visit, response, 'hook');
  // The answer to HEAD must give no length or tag that the answer to GET would contradict.
  if (visit.method === 'HEAD')
    return passThrough(visit, { ...response, headers: headersForOtherBytes(headers) }, 'method');

  const bytes = await bufferPage(visit, response);
  if (typeof bytes === 'string') return passThrough(visit, response, bytes);
  const site = credentials?.siteForPage(visit.headers, response, named) ?? named;
  const coding = joined(headers['content-encoding']);
  const received = performance.now();
  const originMs = received - visit.exchange.started;
  return { site, statusCode, headers, bytes, coding, received, originMs };
}
