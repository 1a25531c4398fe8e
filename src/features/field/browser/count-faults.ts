/**
 * Precedes the page's own scripts, and counts its errors and failed files. The script that reports
 * comes when parsing ends, so that it takes no bandwidth from the first paint.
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
