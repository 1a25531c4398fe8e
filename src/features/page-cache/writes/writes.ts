/** Purges a site when the origin accepts a write, before the response goes on. */
import { Readable } from 'node:stream';
import { digestOf } from '../../../digest.js';
import { type Headers, joined } from '../../../http/headers.js';
import { siteOf } from '../../../proxy/forward/address.js';
import type { OriginResponse } from '../../../proxy/forward/forward.js';
import { bufferPage } from '../../../proxy/page/buffer.js';
import type { Follower, Visit } from '../../../proxy/visit.js';
import type { Context } from '../context.js';
import { decoded } from '../lookup/fetch.js';
import { placeOf, type Purge, siteName } from '../store/purges.js';
import { within } from '../within.js';
import { Allowance } from './allowance.js';
import { type Form, watchForm } from './form.js';
import * as wordpress from './recognise.js';

interface Write {
  asked: wordpress.Asked;
  form: Form;
  url: URL;
  /** A digest of the login, if there is one. */
  session: string | undefined;
}

function sessionOf(
  { cookie, authorization }: Headers,
  { query }: wordpress.Asked,
  entry: string,
): string | undefined {
  const [login] = /wordpress_logged_in_\w*=[^;]+/.exec(joined(cookie) ?? '') ?? [];
  const key = query.get('consumer_secret') ?? query.get('oauth_signature') ?? undefined;
  const secret = login ?? joined(authorization) ?? key;
  return secret && digestOf(`${entry} ${secret}`);
}

export class Writes {
  /** Editors and visitors each have their own, so that a run of orders holds up no edit. */
  private readonly allowances: Record<'editor' | 'visitor', Allowance>;

  constructor(private readonly context: Context) {
    const allowance = (cause: 'editor' | 'visitor'): Allowance =>
      new Allowance((site) => this.purge(this.scopeOf(site), cause));
    this.allowances = { editor: allowance('editor'), visitor: allowance('visitor') };
  }

  async close(): Promise<void> {
    await Promise.all(Object.values(this.allowances).map((allowance) => allowance.close()));
  }

  /** Undefined for a request that can change nothing. */
  follow(visit: Visit): Follower | undefined {
    const { exchange, method, target, path, headers } = visit;
    const url = wordpress.mayMatter(method, target) ? siteOf(target, headers)?.url : undefined;
    if (!url) return undefined;
    const asked = { method, path, query: url.searchParams, headers };
    const session = sessionOf(headers, asked, this.context.services.name);
    const isWatched = (session && wordpress.isAjax(asked)) || wordpress.isXmlRpc(asked);
    const form = isWatched ? watchForm(exchange.request.raw) : {};
    const write = { asked, form, url, session };

    let isAnswered = false;
    // PHP goes on with a write whose sender has left.
    exchange.once('end', () => isAnswered || void this.judgeEditor(write, undefined));
    return {
      onResponse: (response) => {
        isAnswered = true;
        return response.statusCode === 304 ? undefined : this.judge(visit, write, response);
      },
    };
  }

  /** A site that serves no stored page has no need to wait out a shared store's silence. */
  private purge(purge: Purge, cause: 'editor' | 'visitor'): Promise<unknown> {
    const { enabled, storeWaitMs } = this.context.settings;
    const done = this.context.purge(purge, cause);
    return enabled ? done : within(storeWaitMs, done);
  }

  /** Empty where all hosts are purged together, so that they also share one allowance. */
  private siteIn(url: URL): string {
    return this.context.settings.purgeAllHosts ? '' : siteName(url);
  }

  private scopeOf(site: string): Purge {
    return site ? { site } : { entry: this.context.services.name };
  }

  private async judge(
    visit: Visit,
    write: Write,
    response: OriginResponse,
  ): Promise<OriginResponse> {
    const { context } = this;
    const { asked, form, url } = write;
    let body: string | undefined;
    if (wordpress.isClassicCheckout(asked) || wordpress.isXmlRpc(asked)) {
      const bytes = await bufferPage(visit, response);
      if (typeof bytes !== 'string') {
        const coding = joined(response.headers['content-encoding']);
        body = (await decoded(context, { bytes, coding }))?.toString();
        response = { ...response, stream: Readable.from([bytes], { objectMode: false }) };
      }
    }
    const location = wordpress.commentedPage(asked, response);
    const commented = location === undefined ? null : URL.parse(location, url.href);
    if (commented || wordpress.isOrder(asked, response, body)) {
      const isPurged = await this.allowances.visitor.spend(this.siteIn(url));
      if (!isPurged && commented) {
        const place = placeOf(commented);
        const path = place.path.replace(/comment-page-\d+\/?$/, '');
        await this.purge({ ...place, path }, 'visitor');
      }
    } else if (wordpress.isXmlRpcWrite(form, body))
      await this.allowances.editor.spend(this.siteIn(url));
    else await this.judgeEditor(write, response);
    return response;
  }

  private async judgeEditor(write: Write, response: OriginResponse | undefined): Promise<void> {
    const { asked, form, url, session } = write;
    if (!session) return;
    const { store } = this.context;
    if (response && wordpress.showsEditor(asked, response)) store.noteEditor(session);
    const intent = wordpress.intentOf(asked, form);
    if (!intent) return;
    const isEditor = await store.isEditor(session);
    // A plugin may fail after the write has been made.
    const isUnknown = !response || response.statusCode >= 500;
    if (isUnknown ? !isEditor : !wordpress.isAccepted(response)) return;

    const site = this.siteIn(url);
    if (isEditor && intent === 'writes') {
      const purge = (): Promise<unknown> => this.purge(this.scopeOf(site), 'editor');
      const isPage = /html/.test(joined(response?.headers['content-type']) ?? '');
      // A screen that reports its progress, as an update does, works until it ends.
      if (isPage && response?.statusCode === 200) response.stream.once('end', () => void purge());
      await purge();
    } else if (isEditor || intent === 'writes') await this.allowances.editor.spend(site);
  }
}
