import fc from 'fast-check';
import t from 'tap';
import { link, page } from '../../rewrite/passes/rewriting.js';
import { FREE_PORTS, launch } from '../../cli/command.js';
import { answer, request, startOrigin } from '../../support/servers.js';

const sheet = (name, rules) =>
  Array.from({ length: rules }, (_, n) => `.${name}${n}{top:${n}px}`).join('');
const files = {
  'a.css': sheet('a', 3),
  'b.css': sheet('b', 4000),
  'c.css': sheet('c', 4000),
  'd.css': sheet('d', 4000),
  'lib.js': 'var lib = {}',
  'finds.js': 'document.querySelector("link[href*=\'c.css\']")',
  'writes.js': 'document.write("")',
};
const tagFor = (name, version) =>
  name.endsWith('.css')
    ? link(`/${name}?${version}`)
    : `<script src="/${name}?${version}"></script>`;

t.test('two processes that served pages in different orders give the same HTML', async (t) => {
  const pages = new Map();
  const origin = await startOrigin(t, (req, res) => {
    const name = req.url.slice(1).split('?')[0];
    const type = name.endsWith('.css') ? 'text/css' : 'text/javascript';
    (name in files ? answer(files[name], { 'content-type': type }) : answer(pages.get(name)))(
      req,
      res,
    );
  });
  const env = { HOISTWAY_CACHE_WAIT_MS: '60000', HOISTWAY_BUNDLE_ENABLED: 'true' };
  const [one, other] = await Promise.all(
    [0, 1].map(async () => {
      const { line } = launch(t, ['--origin', origin.url, ...FREE_PORTS], { env });
      return { url: JSON.parse(await line('listening')).proxy };
    }),
  );
  const get = async (proxy, name) =>
    (await request(proxy, `/${name}`, { headers: { host: 'site.test' } })).text;

  const heads = fc.array(fc.shuffledSubarray(Object.keys(files)), { minLength: 2, maxLength: 5 });
  let [run, bundled] = [0, 0];
  const isSame = async (all, detours) => {
    run++;
    const names = all.map((head, index) => {
      const markup = page([
        head.map((name) => tagFor(name, run)).join(''),
        `<p class="b${index} d1">x</p>`,
      ]);
      pages.set(`${run}-${index}`, markup);
      return `${run}-${index}`;
    });
    const first = new Map();
    for (const name of names) first.set(name, await get(one, name));
    bundled += [...first.values()].filter((html) => html.includes('/_hoistway/')).length;
    for (const name of [...detours.map((n) => names[n % names.length]), ...names.toReversed()]) {
      if ((await get(other, name)) !== first.get(name)) return false;
    }
    return true;
  };
  const property = fc.asyncProperty(heads, fc.array(fc.nat(), { maxLength: 4 }), isSame);
  await t.resolves(fc.assert(property, { seed: 12, numRuns: 15 }));
  t.ok(bundled > 3, `${bundled} pages had bundles`);
});
