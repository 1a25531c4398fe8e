/** Asks the origin, in its idle time, what one view would have got, and compares that with the stored page. */
import { type Headers, joined } from '../../../http/headers.js';
import type { Context } from '../context.js';
import { setCookiesOf } from '../cookies/cookies.js';
import type { CookieRole } from '../cookies/roles.js';
import { learnVary } from '../lookup/admit.js';
import { decoded, fetchPage, unzipped } from '../lookup/fetch.js';
import type { WantedPage } from '../rules/keys.js';
import { nobodysHeaders } from '../rules/nobody.js';
import type { CachedPage } from '../store/cached-page.js';
import { type Ask, findDifference } from './compare.js';

export type Verdict = 'same' | 'undecided' | { text: string; isCookie: boolean };

interface Question {
  /** The two requests. Without the second, a difference can only be suspected. */
  view: { target: string; headers: Headers };
  fetcher: Headers | undefined;
  /** Cookies in these roles may be set or not. */
  idle: CookieRole[];
  tidy?: (page: string) => string;
  onAsk?: () => unknown;
}

const cookieMark = 'The response sets the cookie ';
/** WordPress repeats a page's query in its links and forms, whoever asks. */
const withoutQueries = (page: string): string =>
  page.replace(/(?:[?#]|%3F)(?:\\[^"']|[^\s"'<>\\])*/gi, '');

export class Comparison {
  /** The names of the cookies that all answers to the view have set. */
  private alwaysSet: string[] | undefined;

  constructor(
    private readonly context: Context,
    private readonly wanted: WantedPage,
    private readonly cached: CachedPage,
  ) {}

  /** Whether anything that this visitor sent makes a difference, but for the query. */
  ofVisitor(): Promise<Verdict> {
    return this.compare({ ...this.asVisitor(), fetcher: this.cached.fetchedAs?.headers });
  }

  /** Whether what is withheld of this visitor makes one: their address, referrer and cookies. */
  ofChoice(onAsk: () => unknown): Promise<Verdict> {
    return this.compare({ ...this.asVisitor(), fetcher: this.nobody(), onAsk });
  }

  ofQuery(target: string): Promise<Verdict> {
    const headers = this.nobody();
    const view = { target, headers };
    return this.compare({ view, fetcher: headers, idle: ['ignored'], tidy: withoutQueries });
  }

  private asVisitor(): Pick<Question, 'view' | 'idle'> {
    const { path, headers } = this.wanted;
    return { view: { target: path, headers }, idle: ['ignored', 'harmless'] };
  }

  private nobody(): Headers {
    const { settings, store } = this.context;
    return nobodysHeaders(this.wanted, settings.variantHeaders, store.varyOf(this.wanted));
  }

  private async compare(question: Question): Promise<Verdict> {
    const { context, cached, wanted } = this;
    const { view, fetcher } = question;
    const { headers, gzipped, vary } = cached.page;
    const stored = this.textOf(question, headers, String(await unzipped(context, gzipped)));
    const ask = (target: string, request: Headers): Ask =>
      this.answerTo.bind(this, question, target, request);
    const found = await findDifference(
      stored,
      ask(view.target, view.headers),
      fetcher && ask(wanted.path, fetcher),
    );
    // An answer has said what it varies by, which mends the key.
    if (context.store.varyOf(wanted).length > vary.length) return 'undecided';
    if (found === undefined) return 'same';
    if (found === 'suspected') {
      // Another replica fetched it, and has that request. Fetching it here gives one to compare with.
      context.store.drop(cached);
      return 'undecided';
    }
    const added = this.alwaysSet?.find((name) => !stored.includes(`${cookieMark}${name}\n`));
    return {
      text: added ? `Set-Cookie: ${added.slice(0, 64)}` : found.text,
      isCookie: Boolean(added),
    };
  }

  /** An error status shows nothing, because a firewall gives one to any robot that it dislikes. */
  private async answerTo(
    question: Question,
    target: string,
    request: Headers,
  ): Promise<string | undefined> {
    const { context, wanted, cached } = this;
    const fetched = await context.scheduler.run({ urgency: 'idle' }, () => {
      question.onAsk?.();
      return fetchPage(context, target, request).catch(() => undefined);
    });
    fetched?.stream.destroy();
    if (!fetched || fetched.statusCode >= 400) return undefined;
    if (learnVary(context, wanted, fetched).length > cached.page.vary.length) return undefined;
    const { statusCode, headers } = fetched;
    if (target === question.view.target && request === question.view.headers) {
      const names = this.cookiesIn(question, headers).map(({ name }) => name);
      this.alwaysSet = names.filter((name) => this.alwaysSet?.includes(name) ?? true);
    }
    const body =
      statusCode === 200
        ? await decoded(context, fetched)
        : `${statusCode} ${joined(headers.location)}`;
    return body && this.textOf(question, headers, String(body));
  }

  /** A cookie's name stands apart from its value, which may be new each time. */
  private textOf(question: Question, headers: Headers, page: string): string {
    const cookies = this.cookiesIn(question, headers).map(
      ({ name, value }) => `${cookieMark}${name}\n${name}=${value}\n`,
    );
    return cookies.join('') + (question.tidy?.(page) ?? page);
  }

  private cookiesIn({ idle }: Question, headers: Headers): ReturnType<typeof setCookiesOf> {
    return setCookiesOf(headers).filter(
      ({ name }) => !idle.includes(this.context.cookies.roleOf(name)),
    );
  }
}
