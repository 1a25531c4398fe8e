/** Converts and resizes images, and gives a page's images their size and their turn to load. */
import type { Findings, Seen } from '../../display/findings.js';
import { counted, size } from '../../display/wording.js';
import type { Feature } from '../../proxy/feature.js';
import type { SiteSettings } from '../../rewrite/settings.js';
import { settings } from './settings.js';

/** A phone's link, and the most that smaller images were seen to take off its largest paint. */
const [bytesPerMs, maxGainMs] = [1250, 300];

function hasEncoder(): boolean {
  try {
    return Boolean(import.meta.resolve('sharp'));
  } catch {
    return false;
  }
}

function whileOff(site: SiteSettings, { views, pictures }: Seen): Findings {
  const mayConvert = settings.of(site).formats.length > 0 && !site.vary.encodingOnly;
  if (pictures.count === 0 || !mayConvert || !hasEncoder()) return {};
  const advice = {
    action: 'Turn on image conversion.',
    evidence: `Visitors loaded ${counted(pictures.count, 'image')} as JPEG or PNG, ${size(pictures.bytes)} in all. A converted photograph is usually about half the size.`,
    risk: 'Converting takes processor time, and a CDN in front has to obey "Vary: Accept". Run hoistway check before you reload: it shows what is saved, and whether the pages look the same.',
    settings: { 'convert.enabled': true },
    gainMs: Math.min(maxGainMs, pictures.bytes / 2 / views / bytesPerMs),
  };
  return { advice: [advice] };
}

export const images = {
  settings,
  order: 1,
  running: () => import('./running.js'),
  pass: () => import('./pass/pass.js'),
  lasting: () => import('./lasting.js'),
  whileOff,
  answersAs: 'image',
  needsRoot: 'convert.resize',
} satisfies Feature;
