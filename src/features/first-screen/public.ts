/** What `check` and other features may use. */
export { firstScreenPaths } from './lasting.js';
