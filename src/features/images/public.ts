/** What `check` and other features may use. */
export { readCopyPath } from './copy-url.js';
export { type ImageReason, imageReasons } from './order.js';
export type { ImagesOffer } from './ahead.js';
