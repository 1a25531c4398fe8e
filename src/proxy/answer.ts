/** What a phase answers. The response, its log line and its metrics all come from this one value. */
import { STATUS_CODES } from 'node:http';
import type { Readable } from 'node:stream';
import type { Headers } from '../http/headers.js';
import type { PageReason } from '../reasons.js';
import type { Changes, PageReport } from '../rewrite/report.js';

export interface Answer {
  readonly status: number;
  readonly headers: Readonly<Headers>;
  /** For a 101, it is the origin's socket. */
  readonly body?: Buffer | Readable | undefined;
  readonly outcome: Outcome;
  /** Hoistway's part of `Cache-Status` (RFC 9211), such as `hit; ttl=60`. */
  readonly cacheStatus?: string | undefined;
  readonly page?: PageRecord;
  /** What went wrong. It can name internal addresses, so only the log has it. */
  readonly error?: Error | undefined;
  /** It goes straight to the connection, past Fastify and the visitor's conditions. */
  readonly isBare?: boolean;
}

/** What Hoistway did with the request. */
export type Outcome = Readonly<
  (
    | { kind: 'rewritten'; changes: Changes }
    | { kind: 'skipped'; reason: PageReason }
    /** The answer is Hoistway's own. `name` says what it is, and is its label in the metrics. */
    | { kind: 'served'; name: string }
  ) & {
    /** More to say in `X-Hoistway`. */
    notes?: string[];
    /** How many files still block the page's first paint. */
    blocking?: number;
    /** A file of the page was not in the cache yet. */
    isPending?: boolean;
    isHeldBack?: boolean;
  }
>;

/** What became of a buffered page. Times are milliseconds. */
export interface PageRecord extends Omit<PageReport, 'reason'> {
  /** The scheme and host, as the visitor saw them. */
  site: string;
  /** Undefined where the origin was not asked for this view. */
  originMs: number | undefined;
  rewriteMs: number;
  /** As received and as sent, each in its own coding. */
  originBytes: number;
  sentBytes: number;
}

/** One finished request. All text in it comes from a visitor or the site. */
export interface RequestRecord {
  /** The configured site's name. */
  site: string;
  isHeldBack?: boolean;
  /** It was for a feed or an API. */
  isData?: boolean | undefined;
  /** Without the query, which can hold secrets. */
  path: string;
  /** Undefined where the visitor left before it was sent. */
  status: number | undefined;
  /** `rewritten`, `skipped`, `abandoned`, or the name of an answer of Hoistway's own. */
  outcome: string;
  reason: PageReason | undefined;
  page: PageRecord | undefined;
}

/** What the visitor sent. It can hold secrets, so nothing keeps it. */
export type Asked = Readonly<{ method: string; path: string; target: string; headers: Headers }>;

/** `answer` is undefined where the visitor left before there was one. */
export type Recorder = (request: RequestRecord, asked: Asked, answer: Answer | undefined) => void;

export const isAnswer = (result: object | undefined): result is Answer =>
  result !== undefined && 'outcome' in result;

export const skipped = (reason: PageReason, ...notes: string[]): Outcome => ({
  kind: 'skipped',
  reason,
  notes,
});

export const served = (name: string, ...notes: string[]): Outcome => ({
  kind: 'served',
  name,
  notes,
});

/** The value of `X-Hoistway`. */
export function describeOutcome(outcome: Outcome): string {
  let text = outcome.kind === 'served' ? outcome.name : outcome.kind;
  if (outcome.kind === 'skipped') text += `; reason=${outcome.reason}`;
  if (outcome.kind === 'rewritten') {
    for (const [pass, count] of Object.entries(outcome.changes)) text += `; ${pass}=${count}`;
    if (outcome.isHeldBack) text += '; held-back';
  }
  for (const note of outcome.notes ?? []) text += `; ${note}`;
  if (outcome.blocking) text += `; blocking=${outcome.blocking}`;
  return outcome.isPending ? `${text}; pending` : text;
}

/** One line of plain text, which no cache keeps. */
export function textAnswer(status: number, text: string, outcome: Outcome): Answer {
  const headers = { 'content-type': 'text/plain; charset=utf-8', 'cache-control': 'no-store' };
  return { status, headers, body: Buffer.from(`${text}\n`), outcome };
}

const statusByCode = new Map([
  ['UND_ERR_CONNECT_TIMEOUT', 504],
  ['UND_ERR_HEADERS_TIMEOUT', 504],
  ['UND_ERR_BODY_TIMEOUT', 504],
  ['ETIMEDOUT', 504],
  // undici refused to send what the visitor sent.
  ['UND_ERR_INVALID_ARG', 400],
]);

/** The answer to a request whose origin failed. */
export function failure(error: NodeJS.ErrnoException): Answer {
  const status = statusByCode.get(error.code ?? '') ?? 502;
  const body = Buffer.from(`${status} ${STATUS_CODES[status]}\n`);
  const headers = {
    'content-type': 'text/plain; charset=utf-8',
    'content-length': String(body.length),
    'cache-control': 'no-store',
  };
  const outcome = skipped(status === 400 ? 'bad-host' : 'origin-failed');
  return { status, headers, body, outcome, error, isBare: true };
}
