/** Which links are safe to follow on a live site, where even a GET can change something. */

const acting = new RegExp(
  [
    'log.?(in|out|off)|sign.?(in|out|up)|abmeld|d[eé]connex|uitlog|account|konto|compte|cuenta',
    'cart|basket|checkout|warenkorb|kasse|panier|carrito|carrello|carrinho|winkelwagen|koszyk',
    'add.to|buy|wishlist|subscri|delete|remove|cancel|confirm|vote|download|nofollow|sponsored',
    'no-prefetch|/(wp-[^/]*|admin|feed|go|out|refer|recommends|cdn-cgi)(/|$)',
  ].join('|'),
  'i',
);

/** Whether the URL has no query, and names no file. */
export const isPlainPage = ({ search, pathname }: URL): boolean =>
  !search && !/\.(?!html?$)[a-z]\w*$/i.test(pathname);

/** `words` are the link's text, classes and `rel`. */
export const mayAct = (url: URL, words: string): boolean =>
  acting.test(url.pathname) || acting.test(words);
