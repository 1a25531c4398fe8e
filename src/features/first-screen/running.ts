import { folded, markup, type Markup } from '../../display/markup.js';
import { count } from '../../display/wording.js';
import type { Answer } from '../../proxy/answer.js';
import { Receiver } from '../../proxy/beacons/receiver.js';
import type { Metrics, Others, Running } from '../../proxy/feature.js';
import type { Services } from '../../proxy/services.js';
import type { Visit } from '../../proxy/visit.js';
import { compact } from '../../rewrite/browser/embed.js';
import { zeroCounts } from '../counts.js';
import type { PageCacheOffer } from '../page-cache/public.js';
import { settings as pageCache } from '../page-cache/settings.js';
import { idOf } from './browser/id-of.js';
import { reportScreen } from './browser/report-screen.js';
import { firstScreenPaths } from './lasting.js';
import { Lessons } from './lessons.js';
import { Pages } from './pages.js';
import { passFor } from './pass/pass.js';
import { reportShape } from './report.js';
import { settings } from './settings.js';

export const start = (_top: unknown, _log: unknown, others: Others): Running =>
  new FirstScreens(others);

class FirstScreens implements Running {
  private readonly pages = new Pages(
    new Lessons(() => (this.others(pageCache) as PageCacheOffer | undefined)?.notes),
  );
  readonly pass = passFor(this.pages);
  private readonly reports = zeroCounts('taken', 'unwanted', 'invalid', 'limited');
  private readonly receiver = new Receiver({
    name: 'first-screen',
    paths: firstScreenPaths,
    script: Buffer.from(compact(`(${reportScreen.toString()})(${idOf.toString()})`)),
    shape: reportShape,
    maxBytes: 2048,
    hear: async (_visit, report) => {
      if (typeof report === 'string') this.reports[report]++;
      else this.reports[(await this.pages.hear(report)) ? 'taken' : 'unwanted']++;
    },
  });

  constructor(private readonly others: Others) {}

  route(visit: Visit): Promise<Answer> | undefined {
    return this.receiver.route(visit);
  }

  metrics({ ofProcess }: Metrics): void {
    ofProcess(
      'first_screen_reports_total',
      'Reports of a first screen.',
      () => this.reports,
      'result',
    );
  }

  panel(site: Services): Markup | undefined {
    if (!settings.of(site.settings).enabled) return undefined;
    const { taken, unwanted, invalid, limited } = this.reports;
    const content = markup`<p class="soft">Reports taken, for all sites: ${count(taken)}. Not needed: ${count(unwanted)}. Refused: ${count(invalid + limited)}.</p>`;
    return folded('first-screen', 'The first screen', content);
  }
}
