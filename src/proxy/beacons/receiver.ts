/** Serves a feature's script, and takes its beacons. Anyone can send one, so each has a schema, a size and a rate. */
import proxyAddr from '@fastify/proxy-addr';
import type { z } from 'zod';
import { readAtMost } from '../../http/body.js';
import { encodeBody } from '../../http/codings/encode.js';
import type { Coding } from '../../http/codings/negotiate.js';
import { readJson } from '../../json.js';
import { memoized } from '../../memoized.js';
import type { Answer } from '../answer.js';
import type { Visit } from '../visit.js';
import { beaconAnswer, type Paths, scriptAnswer } from './answers.js';
import { Limiter } from './limiter.js';

export type Refused = 'invalid' | 'limited';

interface Terms<Beacon> {
  name: string;
  paths: Paths;
  script: Buffer;
  shape: z.ZodType<Beacon>;
  maxBytes: number;
  hear: (visit: Visit, beacon: Beacon | Refused) => void | Promise<void>;
}

const readMs = 5000;

export class Receiver<Beacon extends object> {
  private readonly limiter = new Limiter();
  private readonly scriptIn = memoized((coding: Coding) => encodeBody(this.terms.script, coding));

  constructor(private readonly terms: Terms<Beacon>) {}

  route(visit: Visit): Promise<Answer> | undefined {
    const { paths } = this.terms;
    if (visit.path === paths.beacon) return this.take(visit);
    return visit.path === paths.script ? this.serveScript(visit.codings.best) : undefined;
  }

  private async serveScript(coding: Coding): Promise<Answer> {
    return scriptAnswer(this.terms.name, await this.scriptIn(coding), {
      ...(coding !== 'identity' && { 'content-encoding': coding }),
      'cache-control': 'public, max-age=86400',
      vary: 'Accept-Encoding',
    });
  }

  private async take(visit: Visit): Promise<Answer> {
    const beacon = await this.read(visit);
    await this.terms.hear(visit, beacon);
    const status = beacon === 'limited' ? 429 : beacon === 'invalid' ? 400 : 204;
    return beaconAnswer(this.terms.name, visit, status);
  }

  private async read({ exchange, method, services }: Visit): Promise<Beacon | Refused> {
    const { raw } = exchange.request;
    const { shape, maxBytes } = this.terms;
    const { 'content-length': length = 0, 'sec-fetch-site': from = 'same-origin' } = raw.headers;
    if (method !== 'POST' || from !== 'same-origin' || Number(length) > maxBytes) return 'invalid';
    if (!this.limiter.takes(proxyAddr(raw, services.trusts) ?? '')) return 'limited';
    const timer = setTimeout(() => raw.destroy(), readMs);
    const body = await readAtMost(raw, maxBytes).catch(() => '');
    clearTimeout(timer);
    return shape.safeParse(readJson(String(body))).data ?? 'invalid';
  }
}
