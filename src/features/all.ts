import type { Feature } from '../proxy/feature.js';
import type { Pass } from '../rewrite/plan/pass.js';
import * as listed from './list.js';

export type ListedFeature = (typeof listed)[keyof typeof listed];

/** In the order in which they take part in a request, and show on the status page. */
export const features = Object.values<Feature>(listed).sort(
  (a, b) => (a.order ?? 0) - (b.order ?? 0),
);

/** The passes of the features that are on, but for those that only measure, which need the proxy. */
export async function passesOf(settings: object): Promise<Pass[]> {
  const passes: Pass[] = [];
  for (const { pass, settings: own } of features)
    if (pass && own.of(settings).enabled) passes.push((await pass()).pass);
  return passes.filter(({ runs }) => runs?.stage !== 'measuring');
}
