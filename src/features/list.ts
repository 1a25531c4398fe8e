/** The features, in the order in which they take part in a request and show on the status page. */
import { field } from './field/feature.js';
import { images } from './images/feature.js';
import { pageCache } from './page-cache/feature.js';
import { remote } from './remote/feature.js';

export const features = [field, pageCache, images, remote];
