/** What the phases of a request are given, and how a feature takes part in them. */
import type { Answer } from './answer.js';
import type { Arrival } from './arrival.js';
import type { OriginResponse } from './forward/forward.js';
import type { Services } from './services.js';

/** A request, with what its configured site had when it arrived. A reload does not change that. */
export interface Visit extends Arrival {
  readonly services: Services;
  /** The features that take part in the site's requests, in the order of their list. */
  readonly features: readonly Phases[];
  readonly routes: readonly Route[];
}

/** As much of a visit as it takes to finish a page. A feature can make one up, with no visitor there. */
export interface Audience extends Pick<
  Visit,
  'services' | 'headers' | 'codings' | 'conditions' | 'isHeldBack'
> {
  readonly exchange: Pick<Visit['exchange'], 'take'>;
}

/** Answers a path under `/_hoistway/`, or gives undefined where the path is not its own. */
export type Route = (visit: Visit) => Answer | Promise<Answer> | undefined;

/** What a phase gives, at once or later. Undefined passes on what the phase was given. */
export type Result<Value> = Value | undefined | Promise<Value | undefined>;

export interface Phases {
  /** May amend the request before any other phase sees it. */
  onVisit?(visit: Visit): Visit | undefined;
  route?: Route;
  /** May answer in the origin's place, or follow the request on its way there and back. */
  onRequest?(visit: Visit): Result<Answer | Follower>;
}

/** A feature's part in the later phases of one request. */
export interface Follower {
  /** May answer from the origin's response, or pass on another in its place. */
  onResponse?(response: OriginResponse): Result<Answer | OriginResponse>;
  /**
   * With this, a request that has been sent whole goes on after its visitor has left, as PHP does.
   * It is given the response that then comes, and reads or destroys its stream.
   */
  onLateResponse?: (response: OriginResponse) => void;
  /** May amend the answer, whichever phase gave it. */
  onAnswer?(answer: Answer): Answer;
}
