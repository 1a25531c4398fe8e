/** The shop's pages. A single page has an `id`, and `listed` holds the products that a page shows. */
import { times } from '../servers/plain-origin.js';
import { seeded } from './chance.js';

const [SINGLES, PER_LIST, RELATED] = [500, 12, 4];
const LISTS = ['/', '/shop/', ...times(4, (n) => `/product-category/range-${n + 1}/`)];

const singles = times(SINGLES, (n) => {
  const [id, type] = [n + 11, n % 5 === 4 ? 'post' : 'product'];
  return { id, type, path: `/${type}/item-${id}/`, listed: [] };
});

export const products = singles.filter(({ type }) => type === 'product');
export const posts = singles.filter(({ type }) => type === 'post');

const random = seeded(1);
for (const product of products) {
  const others = products.filter((other) => other !== product);
  product.listed = times(RELATED, () => others.splice(Math.floor(random() * others.length), 1)[0]);
}

// The lists overlap, and show the products that are most in demand.
const lists = LISTS.map((path, n) => ({
  path,
  listed: products.slice((n * PER_LIST) / 2).slice(0, PER_LIST),
}));

/** In order of demand. The front page is first, and every second page after it is a list, while they last. */
export const pages = singles.flatMap((single, n) => (lists[n] ? [lists[n], single] : [single]));
