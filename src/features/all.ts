import type { Feature } from '../proxy/feature.js';
import * as listed from './list.js';

export type ListedFeature = (typeof listed)[keyof typeof listed];

/** In the order in which they take part in a request, and show on the status page. */
export const features = Object.values<Feature>(listed).sort(
  (a, b) => (a.order ?? 0) - (b.order ?? 0),
);
