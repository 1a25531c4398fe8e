import { LRUCache } from 'lru-cache';
import type { Site } from '../../assets/loader.js';
import { digestOf } from '../../digest.js';
import type { Markup } from '../../display/markup.js';
import { size } from '../../display/wording.js';
import type { Answer } from '../../proxy/answer.js';
import type { Figure, Metrics, Running } from '../../proxy/feature.js';
import type { Log, Services } from '../../proxy/services.js';
import type { Follower, Visit } from '../../proxy/visit.js';
import { convertAhead, type ImagesOffer } from './ahead.js';
import { acceptedFormats, answerWithCopy } from './answer.js';
import { Converter } from './copies/converter.js';
import { readCopyPath } from './copy-url.js';
import { answerFromOriginal } from './lasting.js';
import type { Original } from './original.js';
import { imagesPanel } from './panel.js';
import { answerAsImage, mayHaveCopies, withOwnConditions } from './same-url.js';
import { settings } from './settings.js';
import { heldCopyIn } from './tags.js';

export const start = (_top: unknown, log: Log): Running => new Images(log);

class Images implements Running, ImagesOffer {
  readonly onVisit = withOwnConditions;
  /** There is none while the sites only have their pages changed, which needs no encoder. */
  converter: Converter | undefined;
  /** The narrower copies' tags that have gone out. A made-up one must not get past a URL's fingerprint. */
  private readonly issued = new LRUCache<string, true>({ max: 10_000 });

  constructor(private readonly log: Log) {}

  async prepare(top: object, sites: object[]): Promise<void> {
    const isNeeded = sites
      .map((site) => settings.of(site))
      .some(({ enabled, formats, resize }) => enabled && (formats.length > 0 || resize));
    if (this.converter || !isNeeded) return;
    const converter = new Converter(settings.of(top), this.log);
    await converter.requireEncoder();
    this.converter = converter;
  }

  route(visit: Visit): Promise<Answer> | undefined {
    const copy = settings.of(visit.services.settings).resize && readCopyPath(visit.path);
    if (!copy) return undefined;
    const [format = 'jpeg'] = acceptedFormats(visit);
    const order = { target: copy.path, format, width: copy.width };
    const held = heldCopyIn(visit.conditions, [format]);
    const answer = async (original: Original): Promise<Answer> => {
      const given = await answerWithCopy(visit, this.converter!, original, order);
      this.issued.set(digestOf(`${visit.path} ${String(given.headers.etag)}`), true);
      return given;
    };
    const isIssued = held && this.issued.get(digestOf(`${visit.path} ${held.tag}`));
    return answerFromOriginal(visit, copy, answer, isIssued ? held : undefined);
  }

  onRequest(visit: Visit): Follower | undefined {
    if (!mayHaveCopies(visit)) return undefined;
    return { onResponse: (response) => answerAsImage(visit, response, this.converter!) };
  }

  async convertAhead(services: Services, site: Site): Promise<boolean> {
    return !this.converter || convertAhead(this.converter, services, site);
  }

  metrics({ ofProcess }: Metrics): void {
    const tally = (): Converter['tally'] | undefined => this.converter?.tally;
    const bytesInMemory = (): number | undefined => this.converter?.copies.inMemory.calculatedSize;
    const requests = 'Requests that could take a copy.';
    ofProcess('image_requests_total', requests, () => tally()?.answers, 'result');
    ofProcess('image_saved_bytes_total', 'What copies were smaller by.', () => tally()?.savedBytes);
    ofProcess('image_sent_bytes_total', 'The copies that were sent.', () => tally()?.sentBytes);
    ofProcess(
      'image_queue_length',
      'Copies that are still to be made.',
      () => this.converter?.queued,
    );
    ofProcess('image_size_bytes', 'The copies in memory.', bytesInMemory);
  }

  figure(): Figure | undefined {
    const { converter } = this;
    return converter && { name: 'Saved on images', value: size(converter.tally.savedBytes) };
  }

  panel(): Markup | undefined {
    return this.converter && imagesPanel(this.converter);
  }

  close(): void {
    this.converter?.close();
  }
}
