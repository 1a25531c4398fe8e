import t from 'tap';
import { gateFor } from '../../../dist/rewrite/render/gate.js';
import { fragmentReacher } from '../../../dist/rewrite/render/opening.js';
import { fixtures, inlined, link, page, rewrite, routed, style } from './fixture.js';

const unused = `.unused{content:"${'x'.repeat(200)}"}`;
const A = link('/a.css', ' id="a-css" media="screen"');
const P = '<p>Some text that is painted first.</p>';
const footer = '<script src="/f.js"></script>';
const gate = (...references) => gateFor(references).join('');
const deferred = (css) =>
  `${fragmentReacher}<style data-hoistway="defer" media="screen">${css}</style>` +
  '<link rel="stylesheet" href="/a.css" id="a-css" media="not all" data-hoistway="defer" data-hoistway-media="screen" fetchpriority="high" data-hoistway-urgent="">' +
  `<noscript>${link('/a.css', ' media="screen"')}</noscript>`;
const whole = inlined(`p{top:0}${unused}`, ' id="a-css" media="screen"');
const data = `data:image/png;base64,${'A'.repeat(5000)}`;
const sheets = { '/a.css': `p{top:0}${unused}` };
const noInlining = { inline: { budget: 0 } };

fixtures(
  { only: ['defer'], sheets, scripts: { '/f.js': '' }, settings: noInlining },
  {
    'matching rules go inline, and the parser waits before the footer scripts': {
      input: [A, P + footer],
      output: [deferred('p{top:0}'), P + gate('/a.css') + footer],
    },
    'the gate precedes a script in the content that may measure': {
      input: [A, `${P}<script>a=1</script>${P}<script>a.offsetWidth</script>${P}`],
      output: [
        deferred('p{top:0}'),
        `${P}<script>a=1</script>${P}${gate('/a.css')}<script>a.offsetWidth</script>${P}`,
      ],
    },
    'a script before the content keeps the link': { input: [A, footer + P], reasons: ['no-gate'] },
    'so does a last child that a selector tests for': {
      sheets: { '/a.css': `body>:last-child{top:0}${unused}` },
      input: [A, P],
      reasons: ['no-gate'],
    },
    'a policy without inline scripts keeps it': {
      policies: ["script-src 'nonce-a'"],
      input: [A],
      reasons: ['policy'],
    },
    'the router keeps it': {
      input: [A, routed('x')],
      reasons: ['router'],
    },
    'an anonymous layer keeps it': {
      sheets: { '/a.css': `@layer{p{top:0}}${unused}` },
      input: [A],
      reasons: ['layer-order'],
    },
    'the cap keeps it': {
      settings: { ...noInlining, defer: { maxBytes: 5 } },
      input: [A],
      reasons: ['page-cap'],
    },
    'a link after the content is left': { input: ['', P + A], reasons: ['after-content'] },
    'large embedded fonts and images stay out': {
      sheets: { '/a.css': `@font-face{src:url(${data})}p{background:url("${data}") red}${unused}` },
      input: [A, P + footer],
      output: [deferred('p{background:url("data:,") red}'), P + gate('/a.css') + footer],
    },
    'imports are followed': {
      sheets: {
        '/a.css': '@import "i/b.css" layer(l) supports(top:0) print;p{top:0}',
        '/i/b.css': `p{top:url(c)}${unused}`,
      },
      input: [A, P + footer],
      output: [
        deferred('@supports (top:0){@media print{@layer l{p{top:url(/i/c)}}}}p{top:0}'),
        P + gate('/a.css') + footer,
      ],
    },
  },
);

fixtures(
  {
    only: ['inline', 'defer'],
    sheets: { ...sheets, '/b.css': 'b{top:0}'.repeat(20) },
    settings: { inline: { budget: 300 } },
  },
  {
    'a cheap sheet that cannot be deferred goes inline whole, past the budget': {
      policies: ["script-src 'self'"],
      input: [link('/b.css') + A],
      output: [inlined('b{top:0}'.repeat(20)) + whole],
      reasons: ['policy'],
    },
    'the import of a style element is inlined': {
      input: [style('@import url(/b.css);i{top:0}')],
      output: [inlined(`${'b{top:0}'.repeat(20)}i{top:0}`)],
    },
    'a foreign import stays first, and so does a cycle': {
      sheets: {
        '/c.css': '@import "//other.test/f.css";@import "d.css";',
        '/d.css': 'i{}',
        '/e.css': '@import "e.css";',
      },
      input: [link('/c.css') + link('/e.css')],
      output: [inlined('@import "//other.test/f.css";i{}') + inlined('@import "/e.css";')],
    },
  },
);

t.test('what may be there at the first paint counts as present', async (t) => {
  const kept = [
    'tbody',
    '.in-noscript',
    '.in-template',
    '.js',
    '#named',
    '.bound',
    '.kept',
    'html.any p',
  ];
  const { html } = await rewrite(
    page([
      `${A}<script>swap("named")</script>`,
      `<table class="no-js"><tr><td data-wp-class--bound="x">x</table>
       <noscript><i class="in-noscript"></i></noscript><template><i class="in-template"></i></template>${P}`,
    ]),
    {
      only: ['defer'],
      settings: { ...noInlining, keep: ['kept'] },
      sheets: { '/a.css': [...kept, '.absent'].map((selector) => `${selector}{top:0}`).join('') },
    },
  );
  t.match(html, deferred(kept.map((selector) => `${selector}{top:0}`).join('')));
});

t.test('imports are followed to a limited depth', async (t) => {
  const chain = Object.fromEntries(
    [0, 1, 2, 3, 4, 5].map((n) => [`/${n}.css`, `@import "${n + 1}.css";`]),
  );
  const inline = async (first) =>
    (
      await rewrite(page([link(first)]), {
        only: ['inline'],
        sheets: { ...chain, '/6.css': 'p{}' },
      })
    ).html;
  t.equal(await inline('/2.css'), page([inlined('p{}')]));
  t.equal(await inline('/1.css'), page([inlined('@import "/2.css";')]));
});

t.test('and to a limited number', async (t) => {
  const many = (count) => ({ '/a.css': '@import "b.css";'.repeat(count), '/b.css': 'p{}' });
  t.notMatch((await rewrite(page([A]), { only: ['inline'], sheets: many(32) })).html, '@import');
  t.match((await rewrite(page([A]), { only: ['inline'], sheets: many(33) })).html, '@import');
});

t.test('a huge sheet is read and cut in slices, between which other work runs', async (t) => {
  const css = Array.from({ length: 20_000 }, (_, n) => `.a${n}{top:0}`).join('') + 'p{top:0}';
  let turns = 0;
  let next = setImmediate(function count() {
    turns++;
    next = setImmediate(count);
  });
  const { html } = await rewrite(page([A, P]), { only: ['defer'], sheets: { '/a.css': css } });
  clearImmediate(next);
  t.match(html, deferred('p{top:0}'));
  t.ok(turns > 40, `${turns} turns of the event loop`);
});

t.test('what a fragment shows has its rules in the first paint', async (t) => {
  const css = `.m{display:none}.m:target{display:block}.m p{color:red}${'.no{top:0}'.repeat(3000)}`;
  const body = '<a href="#m">Open</a><div id="m" class="m"><p>Shown</p></div>';
  const { html } = await rewrite(page([link('/m.css'), body]), {
    only: ['defer'],
    sheets: { '/m.css': css },
  });
  t.match(html, '.m:target{display:block}.m p{color:red}');
});

t.test('a deferred sheet goes ahead of images, but not of a file that blocks', async (t) => {
  const sheets = { '/a.css': `p{top:0}${'.unused{top:0}'.repeat(9)}` };
  const options = { only: ['defer'], sheets, settings: { thrift: { enabled: false } } };
  const isUrgent = async (more) =>
    /data-hoistway="defer" [^>]*fetchpriority="high"/.test(
      (await rewrite(page([link('/a.css') + more, '<p>Text</p>']), options)).html,
    );
  t.strictSame([await isUrgent(''), await isUrgent(link('//other.test/b.css'))], [true, false]);
});
