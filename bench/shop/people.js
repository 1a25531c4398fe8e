/** What visitors, shoppers and editors send. Each function resolves to what its sender saw. */
import { request } from 'undici';

const HOST = 'shop.test';
const PATIENCE_MS = 60_000;
const BROWSER = {
  host: HOST,
  accept: 'text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8',
  'user-agent': 'Mozilla/5.0 (X11; Linux x86_64; rv:140.0) Gecko/20100101 Firefox/140.0',
};
const CART = 'woocommerce_items_in_cart=1; woocommerce_cart_hash=5f2b; wp_woocommerce_session_a1=7';

let people = 0;

/** `ms` is infinite for an error, a status other than 200, or no answer within a minute. */
async function send(server, path, headers, body) {
  const n = ++people;
  // RFC 2544 sets these addresses aside for benchmarks.
  const address = `198.18.${(n >> 8) & 255}.${n & 255}`;
  const started = performance.now();
  try {
    const response = await request(server.url + path, {
      method: body ? 'POST' : 'GET',
      headers: {
        ...BROWSER,
        'x-forwarded-for': address,
        referer: `http://${HOST}/`,
        ...headers,
        cookie: [`_ga=GA1.1.${n}.1700000000`, headers?.cookie].filter(Boolean).join('; '),
      },
      body,
      signal: AbortSignal.timeout(PATIENCE_MS),
    });
    const text = await response.body.text();
    if (response.statusCode !== 200) return { ms: Infinity };
    return { ms: performance.now() - started, text, cacheStatus: response.headers['cache-status'] };
  } catch {
    return { ms: Infinity };
  }
}

export const view = (server, { path }, headers) => send(server, path, headers);

export const openCheckout = (server) => send(server, '/checkout/', { cookie: CART });

export function order(server, { id }) {
  const headers = {
    accept: 'application/json',
    'content-type': 'application/x-www-form-urlencoded',
    cookie: CART,
    referer: `http://${HOST}/checkout/`,
  };
  return send(server, '/?wc-ajax=checkout', headers, `product=${id}`);
}

export function edit(server, { id }) {
  const headers = {
    accept: 'application/json',
    'content-type': 'application/json',
    cookie: 'wordpress_logged_in_a1=editor%7C1',
    referer: `http://${HOST}/wp-admin/post.php?post=${id}&action=edit`,
    'x-wp-nonce': '3c9d1e7a42',
  };
  return send(server, `/wp-json/wp/v2/product/${id}`, headers, '{"title":"A new title"}');
}
