import t from 'tap';
import { link, page, rewrite } from './rewriting.js';

const sheets = { '/a.css': 'p{top:0}', '/b.css': '@import "a.css";' };
const scripts = {
  '/lib.js': 'var lib',
  '/writes.js': 'document.write(document.currentScript.src)',
};
const changes = async (head, only) =>
  (await rewrite(page([head]), { sheets, scripts, only })).changes;
const usual = `${link('/a.css')}<script src="/lib.js"></script>`;

t.test('nothing is added or moved while something blocks anyway', async (t) => {
  t.strictSame(await changes(usual), { move: 1, inline: 1 });
  for (const blocker of ['<script src="/writes.js"></script>', link('//other.test/c.css')]) {
    const html = page([blocker + usual]);
    const result = await rewrite(html, { sheets, scripts });
    t.equal(result.html, html);
    t.strictSame(
      [result.sheets.at(-1).reason, result.scripts.at(-1).reason],
      ['no-gain', 'no-gain'],
    );
  }
});

t.test('beside a blocker, sheets are put off where that saves a round trip', async (t) => {
  const large = { '/a.css': `p{top:0}${'.unused{top:0}'.repeat(20_000)}` };
  const outcome = (blocker) =>
    rewrite(page([blocker + link('/a.css')]), { sheets: large, scripts });
  t.strictSame((await outcome('<script src="/writes.js"></script>')).changes, { defer: 1 });
  t.equal((await outcome('<script src="/unread.js"></script>')).reason, 'nothing-to-do');
  t.equal((await outcome(link('//other.test/c.css'))).reason, 'nothing-to-do');
});

t.test('but not where the added CSS would hide the blocker from the first flight', async (t) => {
  const css = 'p{top:0}'.repeat(1500) + '.unused{top:0}'.repeat(14_000);
  const after = async (bytes) => {
    const head = `<!--${'x'.repeat(bytes)}-->${link('/a.css')}<script src="/writes.js"></script>`;
    const rest = `<p>${'x'.repeat(48_000 - bytes)}</p>`;
    return (await rewrite(page([head, rest]), { sheets: { '/a.css': css }, scripts })).changes;
  };
  t.strictSame([await after(0), await after(48_000)], [{ defer: 1 }, undefined]);
});

t.test('beside a blocker, only an image that is found late is preloaded', async (t) => {
  const preloads = async (head, rest) => {
    const body = `<img src="/a.jpg" width="800" height="600"${rest}>`;
    return (await rewrite(page([head, body]), { sheets, scripts })).changes?.image ?? 0;
  };
  const blocker = link('//other.test/c.css');
  t.equal(await preloads(usual, ''), 1);
  t.equal(await preloads(blocker, ''), 0);
  t.equal(await preloads(blocker, ' loading="lazy"'), 1);
});

t.test('what does not block, or blocks some screens only, is no reason', async (t) => {
  for (const rest of [' media="print"', ' media="(max-width:600px)"', ' disabled']) {
    t.strictSame(await changes(usual + link('//other.test/c.css', rest)), { move: 1, inline: 1 });
  }
});

t.test('a chain of imports is still shortened, and the rule can be turned off', async (t) => {
  const foreign = link('//other.test/c.css');
  t.strictSame(await changes(link('/b.css') + foreign), { inline: 1 });
  t.strictSame(await changes(link('/a.css') + foreign, ['inline']), {
    inline: 1,
  });
});
