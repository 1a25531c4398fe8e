import t from 'tap';
import { link, page, rewrite, routed } from '../passes/rewriting.js';

const head = link('/a.css', ' id="a-css"') + link('/b.css', ' id="b-css"');
const body = '<p>Some text.</p><script src="/s.js"></script>';
const sheets = { '/a.css': 'p{top:0}', '/b.css': 'p{left:0}' };
const swaps = 'fetch(a).then((b) => { c.innerHTML = b; history.pushState(0, "", a) })';

async function outcome(script, options = {}, parts = [head, body]) {
  const result = await rewrite(page(parts), { sheets, scripts: { '/s.js': script }, ...options });
  return {
    ...result,
    told: result.sheets.map(({ passes, reason }) => [...passes, reason ?? []].flat().join(' ')),
  };
}

t.test('an inlined link stays in its slot, unfetched, under a watcher', async (t) => {
  const { html, told } = await outcome('');
  t.same(told, ['inline', 'inline']);
  t.match(
    html,
    `<style data-hoistway="inline">p{top:0}</style>${link('/a.css', ' id="a-css" type="hoistway" data-hoistway="idle" media="not all" data-hoistway-media=""')}`,
  );
  t.match(html, '<script data-hoistway="watch" data-cfasync="false"');
});

t.test(
  'a link that a script file names, selects or walks is deferred, never inlined',
  async (t) => {
    t.same((await outcome('$("#b-css").remove()')).told, ['inline', 'defer scripted']);
    t.same((await outcome('$("link[href*=\'a.css\']")')).told, ['defer scripted', 'inline']);
    for (const script of ['document.styleSheets', 'document.getElementsByTagName("link")']) {
      t.same((await outcome(script)).told, ['defer scripted', 'defer scripted'], script);
    }
  },
);

t.test('a script that walks the links before the gate finds them deferred', async (t) => {
  const walking = (use) => [
    `${head}<script>for (const one of document.getElementsByTagName("link")) ${use}</script>`,
    body,
  ];
  const { told, html } = await outcome('', {}, walking('one.href'));
  t.same(told, ['defer scripted', 'defer scripted']);
  t.ok(html.indexOf('data-hoistway="watch"') < html.indexOf('<link'), 'the watcher is first');
  t.same((await outcome('', {}, walking('one.sheet.cssRules'))).told, ['scripted', 'scripted']);
});

t.test('a region counts only where the router can be loaded', async (t) => {
  const region = '<div data-wp-router-region="cart">x</div>';
  t.same((await outcome('', {}, [head, region + body])).told, ['inline', 'inline']);
  t.same((await outcome('', {}, [head, routed('x') + body])).told, ['router', 'router']);
});

t.test('it stays as served where that script runs before the gate', async (t) => {
  const early = '<script>document.getElementById("b-css").disabled = true</script>';
  t.same((await outcome('', {}, [head + early, body])).told, ['no-gain', 'scripted']);
});

t.test(
  "a page that navigates in place is deferred only where its script gets the origin's",
  async (t) => {
    t.same((await outcome(swaps, { scriptsGetOrigin: true })).told, [
      'defer in-place',
      'defer in-place',
    ]);
    t.same((await outcome(swaps)).told, ['in-place', 'in-place']);
  },
);

t.test('without leave for the watcher, an unread script keeps the links', async (t) => {
  const policies = ["script-src 'self'"];
  t.same((await outcome('', { policies })).told, ['inline', 'inline']);
  t.same((await outcome({ reason: 'private' }, { policies })).told, ['policy', 'policy']);
});

t.test('a carousel with a history module does not navigate in place', async (t) => {
  const told = async (call) =>
    (await outcome(`${call}; $(a).html(b); history.pushState(0, "", a)`)).told[0];
  for (const call of ['slider.lazy.load()', '$(a).get(0)', '$(window).load(function () {})']) {
    t.equal(await told(call), 'inline', call);
  }
  for (const call of ['$("main").load(a + " main")', '$.get(a, b)', '$.post(a, b)']) {
    t.equal(await told(call), 'in-place', call);
  }
});

t.test('a script that wraps pushState to count views does not navigate in place', async (t) => {
  const counts = `const own = history.pushState;
    history.pushState = function () { own.apply(history, arguments); fetch('/hit') };
    notice.innerHTML = text`;
  t.equal((await outcome(counts)).told[0], 'inline');
  t.equal((await outcome(`${counts}; ${swaps}`)).told[0], 'in-place');
  const router = 'onclick = (event) => { event.preventDefault(); update(history.pushState) }';
  t.equal((await outcome(`${counts}; ${router}`)).told[0], 'in-place');
});
