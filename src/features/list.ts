/** One line for each feature. */
export { field } from './field/feature.js';
export { firstScreen } from './first-screen/feature.js';
export { images } from './images/feature.js';
export { pageCache } from './page-cache/feature.js';
export { prefetch } from './prefetch/feature.js';
export { remote } from './remote/feature.js';
export { warm } from './warm/feature.js';
