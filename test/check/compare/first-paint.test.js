import t from 'tap';
import { stopAtFirstPaint } from '../../../dist/check/compare/first-paint.js';
import { link, page, rewrite } from '../../rewrite/passes/rewriting.js';

const unused = Array.from({ length: 3000 }, (_, n) => `.unused-${n}{top:${n}px}`).join('');
const fetched = (html) => ({ body: Buffer.from(html), headers: { 'content-type': 'text/html' } });

for (const [name, sheet] of [
  ['moved scripts alone', ''],
  ['a deferred sheet too', link('/big.css')],
]) {
  t.test(`both sides stop before the same scripts, at a gate of ${name}`, async (t) => {
    const text = `<p>${'Text. '.repeat(100)}</p>`;
    const html = page([
      `${sheet}<script src="/lib.js"></script>`,
      `<script>var early</script>${text}<script>lib.late()</script>${text}`,
    ]);
    const scripts = { '/lib.js': 'var lib = { late() {} }' };
    const rewritten = await rewrite(html, { scripts, sheets: { '/big.css': unused } });
    t.equal(rewritten.changes.move, 1);
    const [origin, hoistway] = stopAtFirstPaint(fetched(html), fetched(rewritten.html)).map(String);
    const bodyOf = (stopped) => stopped.slice(stopped.indexOf('<body>'));
    t.equal(bodyOf(hoistway), bodyOf(origin));
    t.match(origin, 'var early');
    t.notMatch(origin, 'lib.late');
    t.notMatch(hoistway, /<link[^>]*data-hoistway="defer"/);
  });
}
