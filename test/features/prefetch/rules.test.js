/** Which pages get rules. What a browser makes of them is tested in one. */
import t from 'tap';
import { LOGIN } from '../page-cache/site.js';
import { ownRules, rulesScript, startPrefetching, withBody } from './site.js';

const LINK = '<a href="/a/">A</a>';
const rulesIn = ({ text }) =>
  [...text.matchAll(/<script type="speculationrules".*?>(.*?)<\/script>/g)].map(([, rules]) =>
    JSON.parse(rules),
  );
const hasOurs = ({ text }) => text.includes('"tag":"hoistway"');

t.test('a stored page gets rules for hovering, and no script that runs', async (t) => {
  const site = await startPrefetching(t, { '/': withBody(LINK) });
  const response = await site.get('/');
  t.match(rulesIn(response), [{ prefetch: [{ tag: 'hoistway', eagerness: 'moderate' }] }]);
  t.equal(response.text.match(/<script/g).length, 1);
  t.match(response.headers['x-hoistway'], 'prefetch=1');
});

t.test('who gets no stored pages gets no rules, though the bytes are the same', async (t) => {
  const site = await startPrefetching(t, { '/': withBody(LINK) });
  const others = [LOGIN, { cookie: 'woocommerce_items_in_cart=1' }, { cookie: 'club=4711' }];
  for (let round = 0; round < 3; round++) {
    t.ok(hasOurs(await site.get('/')));
    for (const headers of others) t.notOk(hasOurs(await site.get('/', headers)), headers.cookie);
  }
});

t.test("the site's rule stays, and bounds the one for hovering", async (t) => {
  const own = ownRules(['/café/*']);
  const site = await startPrefetching(t, {
    '/': withBody(LINK + rulesScript(own), { 'content-type': 'text/html; charset=utf-8' }),
  });
  const [{ prefetch }, ...more] = rulesIn(await site.get('/'));
  t.strictSame(more, []);
  t.match(prefetch, [{ eagerness: 'conservative' }, { eagerness: 'moderate', tag: 'hoistway' }]);
  for (const { where } of prefetch) t.strictSame(where.and[0], own.prefetch[0].where);
});

const leftAlone = {
  'a policy against inline scripts': [LINK, { 'content-security-policy': "script-src 'self'" }],
  'a policy against inline styles': [LINK, { 'content-security-policy': "style-src 'self'" }],
  'rules in a file': [LINK, { 'speculation-rules': '"/rules.json"' }],
  'a rule for prerendering': [rulesScript({ prerender: ownRules([]).prefetch })],
  'a rule for hovering': [rulesScript({ prefetch: [{ where: {}, eagerness: 'moderate' }] })],
  'two sets of rules': [rulesScript(ownRules([])).repeat(2)],
  'a script that starts a service worker': [
    "<script type=module>import { Box } from '/box.js'; if ('serviceWorker' in navigator) new Box()</script>",
  ],
  'broken rules': ['<script type="speculationrules">{</script>'],
};

for (const [name, [body, headers]] of Object.entries(leftAlone)) {
  t.test(`a page with ${name} gets none`, async (t) => {
    const site = await startPrefetching(t, { '/': withBody(body, headers) });
    const { text } = await site.get('/');
    t.notMatch(text, 'hoistway');
    t.match(text, body);
  });
}

t.test('an excluded path stays text', async (t) => {
  const exclude = ['/</script><b>/*', '/a(b):c/'];
  const site = await startPrefetching(t, { '/': withBody(LINK) }, { exclude });
  const [{ prefetch }] = rulesIn(await site.get('/'));
  t.strictSame(prefetch[0].where.and[1].not.href_matches.slice(-2), [
    { pathname: '/</script><b>/*' },
    { pathname: '/a\\(b\\)\\:c/' },
  ]);
});
