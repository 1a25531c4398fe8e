/** A page whose section is far down. */
import { JQUERY } from './support/page.js';

export const fragmentPage = {
  head: JQUERY,
  content:
    '<div style="height:3000px"></div><h2 id="étage">Floor</h2><div style="height:3000px"></div>',
};

export const FRAGMENT = '#étage';

/** Runs in the browser. Undefined while nothing shows. */
export function readPlace() {
  const isShown = getComputedStyle(document.documentElement).opacity === '1';
  if (!isShown || !document.querySelector('h1')) return undefined;
  const top = document.getElementById('étage')?.getBoundingClientRect().top;
  return Math.abs(top) < 2 ? 'section' : 'elsewhere';
}
