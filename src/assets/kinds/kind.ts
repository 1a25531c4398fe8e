import type { Dispatcher } from 'undici';
import type { CoreSettings } from '../../settings/core.js';

export type Response = Pick<Dispatcher.ResponseData, 'statusCode' | 'headers' | 'body'>;

export interface Reading {
  /** After redirects. */
  url: URL;
  page: URL;
  encoding: string | undefined;
  limits: CoreSettings['limits'];
  /** Lets another fetch start, once this one only waits for a worker thread. */
  release?: () => void;
}

/** A failed fetch, which is never revalidated. `isTemporary` marks a failure that may soon be over. */
export interface Refusal<Reason> {
  reason: Reason | 'fetch-failed';
  isTemporary?: boolean;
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
  /** `loaded` is cached while the origin confirms it. `isUnsettled` means it may be half written. */
  receive(
    response: Response,
    reading: Reading,
    ask: (range: string) => Promise<Response>,
  ): Promise<{ loaded: Asset | Reason; isUnsettled?: boolean } | Refusal<Reason>>;
  /** Marks a copy that `varies` by visitor, took credentials (`guarded`) or has `no-transform`. */
  served?(asset: Asset, how: { varies: boolean; guarded: boolean; sealed: boolean }): Asset;
  /** What a page gets while the origin has yet to confirm the copy. The default is `pending`. */
  unconfirmed?(asset: Asset): Asset;
  /** An estimate of the memory that it holds. */
  weigh(asset: Asset): number;
  /** The part that files of the same content have in common, so that it is weighed once. */
  core?(asset: Asset): object;
  /** A text that changes whenever the file changes in a way that could affect a rewrite. */
  identify(asset: Asset): string;
  /** The bytes that the status page shows. */
  size?(asset: Asset): number;
  explain(reason: Reason): string;
}
