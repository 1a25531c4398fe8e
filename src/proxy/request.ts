/**
 * The way of a request, from top to bottom. Each phase takes what the last one gave, and either
 * returns an answer or passes on. One sender writes the answer.
 *
 *     request → features may answer → forward → features may answer → a visitor's page?
 *                                         yes: buffer → rewrite → encode      no: stream
 */
import { reservedPath } from '../assets/bundle-url.js';
import { type Answer, failure, isAnswer } from './answer.js';
import { answerWithBundle } from './bundles.js';
import { forward, type OriginRequest, type OriginResponse } from './forward/forward.js';
import { countHop } from './forward/last-hop.js';
import { relayUnassigned } from './forward/pass-through.js';
import { tunnel } from './forward/websocket.js';
import { answerWithPage } from './page/answer.js';
import { finishPage } from './page/finish.js';
import { readPage } from './page/read.js';
import { releaseIfSpent } from './page/release.js';
import { Sender } from './sender.js';
import type { Follower, Visit } from './visit.js';

/** Never rejects. */
export async function handleRequest(arrived: Visit): Promise<void> {
  let visit = arrived;
  for (const feature of visit.features) visit = feature.onVisit?.(visit) ?? visit;
  const sender = new Sender(visit);
  sender.send(await answerRequest(visit).catch(failure));
}

/** Some requests never reach the site's pages: WebSockets, Hoistway's own path and last hops. */
async function answerRequest(visit: Visit): Promise<Answer> {
  if (visit.services.isWebSocket(visit.exchange.request.raw)) return tunnel(visit);
  if (visit.path.startsWith(reservedPath)) return answerOwnPath(visit);
  const counted = countHop(visit);
  if (isAnswer(counted)) return counted;

  const followers: Follower[] = [];
  let answer = await askFeaturesThenOrigin(counted, followers).catch(failure);
  for (const follower of followers) answer = follower.onAnswer?.(answer) ?? answer;
  return answer;
}

function answerOwnPath(visit: Visit): Answer | Promise<Answer> {
  for (const route of visit.routes) {
    const answer = route(visit);
    if (answer) return answer;
  }
  return answerWithBundle(visit);
}

/** The first feature that answers ends the request. Those that follow it are added to `followers`. */
async function askFeaturesThenOrigin(visit: Visit, followers: Follower[]): Promise<Answer> {
  for (const feature of visit.features) {
    const result = await feature.onRequest?.(visit);
    if (isAnswer(result)) return result;
    if (result) followers.push(result);
  }
  const { onLateResponse } = followers.find((follower) => follower.onLateResponse) ?? {};
  const asked = onLateResponse ? { ...visit, onLateResponse } : visit;
  return answerResponse(visit, await askOrigin(visit, asked), followers);
}

/** Forwards the request, or another in its place. Early Hints go out while the origin works. */
export async function askOrigin(
  visit: Visit,
  asked: OriginRequest = visit,
): Promise<OriginResponse> {
  const { earlyHints, origin, loops } = visit.services;
  earlyHints?.send(visit);
  const response = await forward(visit.exchange, origin, asked);
  loops.notice(visit, response);
  return response;
}

/** A visitor's page is buffered and rewritten. Any other response streams through. */
export async function answerResponse(
  visit: Visit,
  given: OriginResponse,
  followers: Follower[] = [],
): Promise<Answer> {
  if (given.statusCode > 599) return relayUnassigned(given);
  let response = given;
  for (const follower of followers) {
    const result = await follower.onResponse?.(response);
    if (isAnswer(result)) return result;
    response = result ?? response;
  }

  const page = await readPage(visit, response);
  if (isAnswer(page)) return page;
  const finished = await finishPage(visit, page);
  const answer = answerWithPage(visit, page, finished);
  releaseIfSpent(visit, page, finished);
  return answer;
}
