/** What `check` and other features may use. */
export { findDifference } from './checks/compare.js';
export { type CacheReason, cacheReasons } from './rules/reasons.js';
export { adviceOnSetCookie, howToStop, sourceOf } from './cookies/advice.js';
export { canBeListed, type CookieRole, cookieRoles } from './cookies/roles.js';
export { isFeedWatch } from './writes/feeds.js';
export type * from './ahead/offer.js';
export { markedAsWarming } from './rules/nobody.js';
