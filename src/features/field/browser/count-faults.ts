/**
 * Runs before the page's own scripts, and counts errors and failed files. It loads the reporting
 * script only when parsing ends, so that this takes no bandwidth from the first paint.
 */
export function countFaults(): void {
  const own = document.currentScript!;
  const script = document.createElement('script');
  const counts = Object.assign(script, { errors: 0, failed: 0 });
  addEventListener('error', ({ target }) => counts[target == window ? 'errors' : 'failed']++, true);
  addEventListener('unhandledrejection', () => counts.errors++);
  script.dataset.side = own.dataset.side;
  script.fetchPriority = 'low';
  script.referrerPolicy = 'no-referrer';
  script.src = location.origin + '/_hoistway/v1/field.js';
  document.addEventListener('DOMContentLoaded', () => document.head.append(script));
  own.remove();
}
