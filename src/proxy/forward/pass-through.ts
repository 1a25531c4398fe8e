/** Answers that are the origin's own, streamed as they come. */
import type { PageReason } from '../../reasons.js';
import { type Answer, skipped } from '../answer.js';
import { declareVariance } from '../page/vary.js';
import type { Visit } from '../visit.js';
import type { OriginResponse } from './forward.js';

export function passThrough(visit: Visit, response: OriginResponse, reason: PageReason): Answer {
  const { statusCode: status, headers, stream } = response;
  declareVariance(visit, status, headers);
  // A 304 may state the length of the body that it stands for. undici then fails the stream.
  if (status === 304) stream.resume();
  return { status, headers, body: status === 304 ? undefined : stream, outcome: skipped(reason) };
}

/** Firewalls turn a visitor away with a status over 599, which Fastify refuses to send. */
export function relayUnassigned({ statusCode: status, headers, stream }: OriginResponse): Answer {
  return { status, headers, body: stream, outcome: skipped('status'), isBare: true };
}
