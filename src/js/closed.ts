/**
 * A script has a closed form if every name and member that it touches is listed here. It can then
 * change places with another, since nothing on the list carries a value from one to the next.
 * Storage, cookies, queues, listeners and tests of the window are left out for that reason.
 */
import { anyName, type Conduct, Effect } from './facts.js';

const listed = new Set(
  `innerWidth innerHeight matchMedia navigator screen Math Date RegExp parseInt parseFloat event
  .documentElement .body .head .currentScript .getElementById .querySelector .querySelectorAll
  .closest .parentNode .parentElement .nextElementSibling .previousElementSibling .target
  .className .classList .add .remove .toggle .replace .contains .dataset .getAttribute .hidden
  .style .setProperty .display .visibility .opacity .createElement .createTextNode .appendChild
  .textContent .value .preventDefault .stopPropagation .clientWidth .clientHeight .innerWidth
  .innerHeight .matchMedia .matches .userAgent .width .height .getFullYear .round .floor .min .max
  .test .indexOf .includes .trim .length .forEach`.split(/\s+/),
);

/** Many themes open the body with a listener that moves the focus to the target of a skip link. */
const forFragments = new Set(
  '@hashchange addEventListener .addEventListener location .hash .substring .tagName .tabIndex .focus'.split(
    ' ',
  ),
);

const unbounded = Effect.loads | Effect.opaque | Effect.writes | Effect.watches | Effect.leaves;
const maxNamed = 8;

/** Its own globals are not among them: whether those are new depends on the page. */
export function sharedBy({ effects, uses }: Conduct, defines: Set<string>): string[] {
  const isOwn = (name: string): boolean => defines.has(name.replace(/^\./, ''));
  const isSpared = (name: string): boolean => defines.has('@hashchange') && forFragments.has(name);
  const shared = [...uses].filter((name) => !listed.has(name) && !isOwn(name) && !isSpared(name));
  // A listener, a computed name or a patch.
  shared.push(...[...defines].filter((name) => /^[.@*]/.test(name) && !isSpared(name)));
  if (effects & unbounded || shared.length > maxNamed) shared.splice(maxNamed, Infinity, anyName);
  return shared;
}
