/**
 * A browser goes to a link's fragment when parsing ends, which the gate puts off. So such a view
 * shows nothing until the parser waits at the gate with the target in place, or the gate has opened.
 */
export function reachFragment(): void {
  document.currentScript!.remove();
  const [view] = performance.getEntriesByType('navigation') as PerformanceNavigationTiming[];
  const name = location.hash.slice(1);
  // Other views return to where the visitor was.
  if (!name || view?.type != 'navigate') return;
  const veil = document.documentElement.animate({ opacity: [0, 0] }, 5000);
  const has = (roles: string): unknown => document.querySelector(roles);
  (function look(): void {
    const target = [...document.querySelectorAll<HTMLAnchorElement>('[id],a[name]')].find((one) =>
      [one.id, one.name].some((id) => id == name || encodeURI(id) == name),
    );
    const isAtGate = has('[data-hoistway=gate],body [data-hoistway=move]');
    const isShut = has('link[data-hoistway=defer],[data-hoistway=move]') || !document.body;
    // WebKit has no frames while nothing shows.
    if (isShut && !(isAtGate && target)) return void setTimeout(look, 15);
    target?.scrollIntoView({ behavior: 'instant' });
    veil.cancel();
  })();
}
