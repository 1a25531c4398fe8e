/** What `check` and other features may use. */
export { isHoverPrefetch } from './request.js';
