import type { Dispatcher } from 'undici';
import type { CoreSettings } from '../../settings/core.js';

export type Response = Pick<Dispatcher.ResponseData, 'statusCode' | 'headers' | 'body'>;

export interface Reading {
  /** After redirects. */
  url: URL;
  page: URL;
  encoding: string | undefined;
  limits: CoreSettings['limits'];
  /** Lets another fetch start, where what is left is a wait for a worker. */
  release?: () => void;
}

/** No validator is kept of it. `passing` tells an origin in trouble from one that has answered. */
export interface Refusal<Reason> {
  reason: Reason | 'fetch-failed';
  passing?: boolean;
}

/** All that the fetcher, the cache and the reports know of one kind of file. */
export interface Kind<Asset extends object, Reason extends string> {
  /** Its name in the log. */
  noun: string;
  /** Request headers. With a `range`, a partial response will do. */
  asks: { accept: string; range?: string };
  type: RegExp;
  otherType: Reason;
  tooLarge: Reason;
  /** Whether its content may go into pages, which `no-transform` forbids. */
  isCopied: boolean;
  /** What is `loaded` stands for as long as the origin confirms the response, unless it may be half written. */
  receive(
    response: Response,
    reading: Reading,
    ask: (range: string) => Promise<Response>,
  ): Promise<{ loaded: Asset | Reason; isUnsettled?: boolean } | Refusal<Reason>>;
  /** Notes that a visitor may get another copy, that this one took credentials, or `no-transform`. */
  served?(asset: Asset, how: { varies: boolean; guarded: boolean; sealed: boolean }): Asset;
  /** What a page gets of a copy that the origin has to confirm and has not. Otherwise `pending`. */
  unconfirmed?(asset: Asset): Asset;
  /** An estimate of the memory that it holds. */
  weigh(asset: Asset): number;
  /** The part that files of the same content have in common, so that it is weighed once. */
  core?(asset: Asset): object;
  /** Differs whenever a rewrite might. */
  identify(asset: Asset): string;
  /** The bytes that the status page shows. */
  size?(asset: Asset): number;
  explain(reason: Reason): string;
}
