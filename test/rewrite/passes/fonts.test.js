import t from 'tap';
import { link, page, rewrite, style } from './rewriting.js';

const google = 'https://fonts.googleapis.com/css2?family=Lora';
const lateUrls = (html) =>
  [...html.matchAll(/<link[^>]*href="([^"]*)"[^>]*data-hoistway="fonts"/g)].map(([, href]) =>
    href.replaceAll('&#38;', '&'),
  );

t.test('a font sheet loads late, with swap, and its link alone names the service', async (t) => {
  for (const [given, late, files] of [
    [google, `${google}&display=swap`, 'fonts.gstatic.com'],
    [`${google}&display=auto&ver=1`, `${google}&display=swap&ver=1`, 'fonts.gstatic.com'],
    ['https://fonts.bunny.net/css?family=a&display=swap', undefined, 'fonts.bunny.net'],
  ]) {
    const rule = `@import url("${given}");p{top:0}`;
    for (const head of [link(given), style(rule), link('/a.css')]) {
      const { html, hints } = await rewrite(page([head]), { sheets: { '/a.css': rule } });
      t.strictSame(lateUrls(html), [late ?? given], head);
      t.equal(html.match(/\/\/fonts\./g).length, 1);
      t.notMatch([...hints.final, ...hints.early].join(), 'fonts.');
      t.match(hints.fonts.join(), `<https://${files}>; rel=preconnect; crossorigin`);
      t.notMatch(html, '@import url');
    }
  }
});

t.test('icons, other displays, other hosts and strict policies are left', async (t) => {
  for (const [url, reason, options] of [
    ['https://fonts.googleapis.com/icon?family=Material+Icons', 'font-display'],
    ['https://fonts.googleapis.com/css2?family=Material+Symbols+Outlined', 'font-display'],
    [`${google}&display=block`, 'font-display'],
    [`${google}&display=optional`, 'font-display'],
    ['https://fonts.googleapis.com.other.test/css?family=A', 'foreign'],
    [google, 'policy', { policies: ["script-src 'self'"] }],
    [google, 'policy', { policies: ["script-src-attr 'none'"] }],
    [google, 'policy', { policies: ["require-trusted-types-for 'script'"] }],
  ]) {
    const { html, sheets } = await rewrite(page([link(url)]), options);
    t.strictSame([html, sheets[0].reason], [page([link(url)]), reason], url);
  }
});
