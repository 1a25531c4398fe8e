/** Runs the hooks. One that throws or runs too long is logged, and nothing that it did is kept. */
import { validateHeaderValue } from 'node:http';
import type { BaseLogger } from 'pino';
import { Editor } from '../../html/edit/editor.js';
import { type ListedTag, tagLister } from '../../html/edit/tag-list.js';
import type { Headers as Fields } from '../../http/headers.js';
import { scanUnmarked } from '../../rewrite/rewrite.js';
import { inSlices } from '../../steps.js';
import { withinDeadline } from './deadline.js';
import type { FinalPage, HookContext, Hooks, NamedHooks } from './types.js';

/** The request and the response that the hooks are called for. */
export interface Subject {
  url: URL;
  requestHeaders: Fields;
  status: number;
  responseHeaders: Fields;
}

/** No hook may change these headers: they describe the bytes sent, or belong to one connection. */
const reserved =
  /^(content-(length|encoding|range|type)|etag|transfer-encoding|connection|keep-alive|upgrade|trailer|x-hoistway)$/;

export class HookRunner {
  /** Whether any hook needs the page itself. */
  readonly readsPages: boolean;

  constructor(
    private readonly all: NamedHooks[],
    private readonly timeoutMs: number,
    private readonly log: Pick<BaseLogger, 'error'>,
  ) {
    this.readsPages = all.some((hooks) => hooks.transform ?? hooks.finalize);
  }

  /** A hook that fails counts as a refusal, because it may have been meant to protect this page. */
  async shouldBuffer(subject: Subject): Promise<boolean> {
    for (const { shouldBuffer, source } of this.all) {
      if (!shouldBuffer) continue;
      const agrees = await this.attempt(source, 'shouldBuffer', subject, async (context) => {
        return (await withinDeadline(this.timeoutMs, () => shouldBuffer(context))) !== false;
      });
      if (!agrees) return false;
    }
    return true;
  }

  /** The page after each hook in turn, and how many changed it. */
  async transform(
    original: Buffer,
    contentType: string | undefined,
    subject: Subject,
  ): Promise<{ bytes: Buffer; changes: number }> {
    let [bytes, changes] = [original, 0];
    for (const { transform, source } of this.all) {
      const tags: ListedTag[] = [];
      const page =
        transform &&
        (await inSlices(scanUnmarked(bytes, contentType, (outline) => tagLister(outline, tags))));
      if (!transform || typeof page !== 'object') continue;
      const changed = await this.attempt(source, 'transform', subject, async (context) => {
        const editor = new Editor(page, tags);
        await withinDeadline(this.timeoutMs, () => transform(editor.view, context));
        return editor.result();
      });
      if (changed) [bytes, changes] = [changed, changes + 1];
    }
    return { bytes, changes };
  }

  /** Writes what the hooks set into the subject's response headers. */
  async finalize(page: () => FinalPage, subject: Subject): Promise<void> {
    for (const { finalize, source } of this.all) {
      if (!finalize) continue;
      await this.attempt(source, 'finalize', subject, async (context) => {
        const [final, before] = [page(), new Headers(context.responseHeaders)];
        await withinDeadline(this.timeoutMs, () => finalize(final, context));
        for (const [name, value] of changesBetween(before, context.responseHeaders)) {
          if (value.length === 0) delete subject.responseHeaders[name];
          else subject.responseHeaders[name] = value.length > 1 ? value : value[0];
        }
      });
    }
  }

  private async attempt<Result>(
    source: string,
    hook: keyof Hooks,
    { url, status, requestHeaders, responseHeaders }: Subject,
    run: (context: HookContext) => Promise<Result>,
  ): Promise<Result | undefined> {
    try {
      return await run({
        url: new URL(url),
        status,
        requestHeaders: headersOf(requestHeaders),
        responseHeaders: headersOf(responseHeaders),
      });
    } catch (err) {
      this.log.error({ hook, source, path: url.pathname, err }, 'hook failed');
      return undefined;
    }
  }
}

function headersOf(fields: Fields): Headers {
  const headers = new Headers();
  for (const [name, values = []] of Object.entries(fields)) {
    for (const value of [values].flat()) headers.append(name, value);
  }
  return headers;
}

/** The headers that a hook changed. Throws if any change is not allowed, so that none is applied. */
function changesBetween(before: Headers, after: Headers): [string, string[]][] {
  const valuesOf = (headers: Headers, name: string): string[] =>
    name === 'set-cookie' ? headers.getSetCookie() : [headers.get(name) ?? []].flat();
  return [...new Set([...before.keys(), ...after.keys()])]
    .filter((name) => before.get(name) !== after.get(name))
    .map((name) => {
      if (reserved.test(name)) throw new Error(`A hook may not change ${name}.`);
      const values = valuesOf(after, name);
      for (const value of values) validateHeaderValue(name, value);
      return [name, values];
    });
}
