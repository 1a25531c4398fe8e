/** What a page's scripts leave behind besides styles: errors, requests, their runs and globals. */
import { setTimeout as sleep } from 'node:timers/promises';
import type { Request } from 'playwright-core';
import { isHoverPrefetch } from '../../features/prefetch/public.js';
import type { Visit } from '../browser/stage.js';
import { readGlobals } from './read-globals.js';

export interface Trace {
  kind: 'error' | 'failure' | 'request' | 'host' | 'script' | 'global';
  /** For a reader. */
  subject: string;
  /** What has to be the same on both sides. */
  value: string;
  /** When it was first seen, or last changed. */
  moment: string;
  /** The key that a script's file has where its text is in the page instead. */
  whenInlined?: string;
}

/** By what they concern, which stays the same from load to load. */
export type Traces = Map<string, Trace>;

const sentByScripts = ['xhr', 'fetch', 'ping', 'eventsource', 'document'];
/** Some pages never stop asking for more. */
const maxBusyMs = 5000;

/** A query may hold a secret, and often holds the time. */
const withoutQuery = (url: string): string => url.split(/[?#]/, 1).join().slice(0, 300);
const withoutNumbers = (text: string): string => text.replace(/\d+/g, '0');

export class Tracer {
  moment = 'after load';
  readonly traces: Traces = new Map();
  /** The addresses that the tab set out for, the page's own first. */
  readonly visited: string[] = [];
  private readonly open = new Set<Request>();
  private builtIn: string[] = [];

  constructor(private readonly visit: Visit) {
    const { tab } = visit;
    const error = (text: string): void => this.note('error', withoutNumbers(text), text);
    const failed = (request: Request, cause: string | number): void => {
      if (isHoverPrefetch(request.headers())) return;
      const address = withoutQuery(request.url());
      this.note('failure', withoutNumbers(address), `${address} failed: ${cause}`);
    };
    tab.on('pageerror', ({ message }) => error(message));
    tab.on('console', (entry) => {
      const text = entry.text();
      if (entry.type() === 'error' && !text.startsWith('Failed to load resource')) error(text);
    });
    tab.on('request', (request) => this.noteRequest(request));
    tab.on('response', (answer) => {
      if (answer.status() >= 400) failed(answer.request(), answer.status());
    });
    tab.on('requestfinished', (request) => this.open.delete(request));
    tab.on('requestfailed', (request) => {
      this.open.delete(request);
      const cause = request.failure()?.errorText ?? '';
      if (cause !== 'net::ERR_ABORTED') failed(request, cause);
    });
  }

  /** Call it on the blank page. V8 reports a script each time that it is about to run. */
  async watchScripts(page: URL): Promise<void> {
    const { tab, session } = this.visit;
    this.builtIn = await tab.evaluate(() => Object.getOwnPropertyNames(window));
    await session.send('Debugger.enable');
    await session.send('Debugger.setSkipAllPauses', { skip: true });
    const runs = new Map<string, number>();
    session.on('Debugger.scriptParsed', ({ url, hash, startLine, startColumn }) => {
      if (!url.startsWith('http')) return;
      const isInline = url === page.href || startLine + startColumn > 0;
      const key = isInline ? hash : withoutQuery(url);
      runs.set(key, (runs.get(key) ?? 0) + 1);
      const subject = isInline ? `The script in line ${startLine + 1}` : key;
      this.note('script', key, subject, String(runs.get(key)), `script ${hash}`);
    });
  }

  async noteGlobals(): Promise<void> {
    const { tab, session } = this.visit;
    const { names } = await session.send('Runtime.globalLexicalScopeNames');
    for (const name of names) this.note('global', name, name, 'declared');
    for (const [name, sketch] of await tab.evaluate(readGlobals, this.builtIn)) {
      this.note('global', name, name, sketch);
    }
  }

  /** Whether it had to wait. */
  async untilAnswered(): Promise<boolean> {
    const started = Date.now();
    const wasBusy = this.open.size > 0;
    // No style is right before its sheet has come, however long that takes.
    const awaitsSheet = (): boolean =>
      [...this.open].some((request) => request.resourceType() === 'stylesheet');
    while (this.open.size > 0 && Date.now() - started < (awaitsSheet() ? 12 : 1) * maxBusyMs) {
      await sleep(10);
    }
    this.open.clear();
    return wasBusy;
  }

  private noteRequest(request: Request): void {
    // It is the browser's, and no script of the page can tell what became of it.
    if (isHoverPrefetch(request.headers())) return;
    const type = request.resourceType();
    if (!['document', 'eventsource', 'media'].includes(type)) this.open.add(request);
    // No banner has been pressed yet.
    const { host, protocol } = new URL(request.url());
    if (this.moment === 'after load' && protocol.startsWith('http'))
      this.note('host', host, host, 'asked');
    if (!sentByScripts.includes(type) || request.redirectedFrom()) return;
    if (request.isNavigationRequest() && request.frame() === this.visit.tab.mainFrame()) {
      this.visited.push(request.url());
    }
    const subject = `${request.method()} ${withoutQuery(request.url())}`;
    const names = [...new URL(request.url()).searchParams.keys()].sort().join();
    this.note('request', withoutNumbers(`${subject} ${names}`), subject, 'sent');
  }

  private note(
    kind: Trace['kind'],
    name: string,
    subject: string,
    value = '',
    whenInlined?: string,
  ): void {
    const key = `${kind} ${name}`;
    if (this.traces.get(key)?.value === value) return;
    this.traces.set(key, { kind, subject, value, moment: this.moment, whenInlined });
  }
}
