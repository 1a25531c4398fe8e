/** What `check` and other features may use. */
export { findDifference } from './checks/compare.js';
export { type CacheReason, cacheReasons } from './rules/reasons.js';
