/**
 * A browser scrolls to the URL's fragment when parsing ends, which the gate delays. So the page is
 * hidden until the parser waits at the gate with the target parsed, or the gate has opened.
 */
export function reachFragment(): void {
  document.currentScript!.remove();
  const [view] = performance.getEntriesByType('navigation') as PerformanceNavigationTiming[];
  // On a reload or a step back, the browser returns to where the visitor was.
  if (!location.hash || view?.type != 'navigate') return;
  const veil = document.documentElement.animate({ opacity: [0, 0] }, 5000);
  const all = (roles: string): Element[] => [...document.querySelectorAll(roles)];
  const named = (tag: string, key: string): Element | undefined =>
    all(`${tag}[${key}]`).find((one) =>
      [String, encodeURI].some((spell) => '#' + spell(one.getAttribute(key)!) == location.hash),
    );
  (function look(): void {
    const target = named('', 'id') ?? named('a', 'name');
    const [gate] = all('[data-hoistway=gate],body [data-hoistway=move]');
    const isShut = all('link[data-hoistway=defer],[data-hoistway=move]')[0] || !document.body;
    // A timer, because WebKit runs no animation frames while nothing shows.
    if (location.hash && isShut && !(gate && target)) return void setTimeout(look, 15);
    target?.scrollIntoView({ behavior: 'instant' });
    veil.cancel();
    const reached = scrollY;
    // A script that takes the fragment away before parsing ends means the page to open at its top.
    document.addEventListener('DOMContentLoaded', () => {
      if (target && !location.hash && scrollY == reached) scroll({ top: 0, behavior: 'instant' });
    });
  })();
}
