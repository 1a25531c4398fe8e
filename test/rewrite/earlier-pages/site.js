/** A small shop's page with a stretch of each kind that a process remembers, and what it makes of it. */
import { gunzipSync } from 'node:zlib';
import { PageBody } from '../../../dist/http/codings/page-body.js';
import { link, page, rewrite, style } from '../passes/rewriting.js';

const times = (count, make) => Array.from({ length: count }, (_, n) => make(n)).join('');
const long = 'a-rather-long-name-that-keeps-the-middle-of-a-tag-far-from-its-ends';

export const sheets = {
  '/theme.css': times(300, (n) => `.item-${n}{top:${n}px}#menu-${n} [data-k${n}]{left:0}`),
  '/shop.css': times(300, (n) => `.card-${n} img{height:${n}px}.${long}-${n}{display:none}`),
};
export const scripts = { '/library.js': 'window.library = { start() {} };' };

/** `visitor` is the text that is one visitor's own. */
export const shopPage = (visitor) =>
  page([
    `<title>${visitor}</title>${link('/theme.css')}${link('http://site.test/shop.css')}` +
      style(times(200, (n) => `.own-${n}{order:${n === 101 ? `var(--${visitor})` : n}}`)) +
      `<script>var shop = {${times(80, (n) => `key${n}:"${n === 41 ? visitor : `item-${220 + n}`}",`)}};</script>` +
      `<script src="/library.js"></script>`,
    `<header><nav>${times(40, (n) => `<a id="menu-${n}" class="${long} item-${n} ${long}" data-k${n}>${n}</a>`)}` +
      `<svg><title>Cart</title><path d="M0 0"/></svg></nav></header>` +
      `<main><div class="${long} by-${visitor} ${long}" onclick="library.start()">${visitor}</div>` +
      times(
        20,
        (n) => `<p class="card-${n}"><img src="/${n}.jpg" width=600 height=400 loading=lazy>`,
      ) +
      `<noscript><img class="item-99" alt="a > b"></noscript><table><td>1</table></main>` +
      `<footer>${times(120, (n) => `<span class="item-${100 + n}">A line in the footer</span>`)}</footer>` +
      `<style>p{top:0}</style><script>library.start();</script>`,
  ]);

/** All that a visitor or the owner can see of the rewrite, with the page as it unpacks under load. */
export async function outputFor(html) {
  const made = await rewrite(html, { sheets, scripts });
  const { reason, changes, hints, output, seams } = made;
  const body = new PageBody(output, seams);
  const sent = gunzipSync(body.encode('gzip', true)).toString();
  const files = [made.sheets, made.scripts];
  return { sent, digest: body.digest, report: JSON.stringify({ reason, changes, hints, files }) };
}
