import t from 'tap';
import { integrityOf } from '../../../dist/digest.js';
import { gateFor, place } from '../../../dist/rewrite/render/gate.js';
import { fragmentReacher } from '../../../dist/rewrite/render/opening.js';
import { fixtures, page, rewrite } from './fixture.js';

const file = (name, rest = '') => `<script src="/${name}.js"${rest}></script>`;
const code = (text) => `<script>${text}</script>`;
const reach = String(fragmentReacher);
const gate = (...scripts) =>
  gateFor(
    [],
    scripts.map((script) => [script]),
  ).join('');
const P = '<p>Some text that is painted first.</p>';
const [LIB, FOOTER] = [file('lib', ' id="lib-js"'), file('footer')];
const WRITER = code('document.write("a")');
const SWAP = code('document.documentElement.classList.replace("no-js", "js")');
const SKIPPER = code(`if (/old/i.test(navigator.userAgent) && window.addEventListener)
  window.addEventListener('hashchange', function () {
    var target = document.getElementById(location.hash.substring(1));
    if (target && target.tagName != 'A') target.tabIndex = -1;
    if (target) target.focus();
  })`);
const scripts = {
  '/lib.js': `window.lib = { set(a) { this.a = a }, draw() { document.write(this.a) } }`,
  '/footer.js': '',
};
const shared = { only: ['move'], scripts };

fixtures(shared, {
  'a blocking script moves before the footer scripts': {
    input: [LIB, P + FOOTER],
    output: [place + reach, P + gate(LIB) + FOOTER],
  },
  'a listener for hashchange that opens the body does not hold the gate': {
    input: [LIB, SKIPPER + P + FOOTER],
    output: [place + reach, SKIPPER + P + gate(LIB) + FOOTER],
  },
  'all that follows it moves along, in order': {
    input: [
      code('var own = 1') + LIB + code('ok = "lib" in window') + file('tag', ' async'),
      P + FOOTER,
    ],
    output: [
      code('var own = 1') + place + place + place + reach,
      P + gate(LIB, code('ok = "lib" in window'), file('tag', ' async')) + FOOTER,
    ],
  },
  'the cut follows the last script that has to stay': {
    input: [file('footer') + WRITER + code('var own = 1') + LIB, P + FOOTER],
    output: [file('footer') + WRITER + code('var own = 1') + place + reach, P + gate(LIB) + FOOTER],
  },
  'a class swap on the root passes it': {
    input: [LIB + SWAP, P + FOOTER],
    output: [place + SWAP + reach, P + gate(LIB) + FOOTER],
  },
  'a script that the owner trusts moves': {
    settings: { move: { trust: [integrityOf('document.write("a")')] } },
    input: [LIB + WRITER, P + FOOTER],
    output: [place + place + reach, P + gate(LIB, WRITER) + FOOTER],
  },
  'the gate precedes a handler that needs it, outside any SVG': {
    input: [LIB, `${P}<svg><g onclick="lib.set(1)"/></svg>${FOOTER}`],
    output: [place + reach, `${P}${gate(LIB)}<svg><g onclick="lib.set(1)"/></svg>${FOOTER}`],
  },
  "a script that reads the viewport's width does not close the gate": {
    input: [LIB, code('a = document.documentElement.clientWidth') + P + FOOTER],
    output: [
      place + reach,
      code('a = document.documentElement.clientWidth') + P + gate(LIB) + FOOTER,
    ],
  },
  'nor does a banner after long footer scripts': {
    input: [LIB, P + FOOTER + code(`a = "${'x'.repeat(5000)}"`) + P],
    output: [place + reach, P + gate(LIB) + FOOTER + code(`a = "${'x'.repeat(5000)}"`) + P],
  },
});

t.test('a script that has to stay keeps those before it, and each has its reason', async (t) => {
  for (const [head, reasons, { body = P, ...options } = {}] of [
    [LIB + code('lib.draw()'), ['precedes', 'writes']],
    [LIB + '<script src="//other.test/a.js"></script>', ['precedes', 'foreign']],
    [
      LIB + code('lib.a = document.getElementById("late")'),
      ['precedes', 'reads-page'],
      { body: '<p id="late">x</p>' },
    ],
    [
      LIB,
      ['reads-page'],
      { body: '<p id="cart">x</p>', scripts: { '/lib.js': 'a = window.cart || {}' } },
    ],
    [LIB, ['watches'], { body: `${P}<iframe></iframe>`, scripts: { '/lib.js': 'onmessage = a' } }],
    [LIB, ['pending'], { scripts: { '/lib.js': { reason: 'pending' } } }],
    [LIB, ['malformed'], { scripts: { '/lib.js': '{' } }],
    [LIB, ['excluded'], { settings: { move: { exclude: ['lib'] } } }],
    [LIB, ['excluded'], { settings: { move: { exclude: ['*/lib.js'] } } }],
    [LIB + FOOTER, ['excluded', 'no-gain'], { settings: { move: { exclude: ['lib'] } } }],
    [LIB + WRITER, ['precedes', 'writes'], { settings: { move: { trust: [integrityOf('a')] } } }],
    [
      code('var d = document') + LIB,
      ['independent', 'writes'],
      { scripts: { '/lib.js': 'd.write(1)' } },
    ],
    [
      LIB + SWAP,
      ['precedes', 'sets-root'],
      { scripts: { '/lib.js': 'a = document.documentElement.className' } },
    ],
    [
      LIB + SWAP,
      ['precedes', 'sets-root'],
      { scripts: { '/lib.js': 'a = document.documentElement.matches(".js")' } },
    ],
    [
      '<script src="//other.test/a.js"></script>' + LIB,
      ['foreign', 'opaque'],
      { scripts: { '/lib.js': 'ads.show()' } },
    ],
    [LIB, ['policy'], { policies: ["script-src 'self'"] }],
    [`${LIB}<base href="/other/">`, ['base-url']],
    [LIB, ['no-gate', 'in-body'], { body: code('lib.set(1)') + P }],
  ]) {
    const html = page([head, body]);
    const result = await rewrite(html, { ...shared, ...options });
    t.equal(result.html, html);
    t.strictSame(
      result.scripts.map(({ reason }) => reason),
      reasons,
      head,
    );
  }
});

t.test('a script is judged as if it had named what another has left for it', async (t) => {
  for (const [before, text, reason] of [
    ['var App = { doc: document }', 'App.doc.write(1)', 'writes'],
    ['App = { root: document.documentElement }', 'App.root.classList.add("a")', 'sets-root'],
    ['function root() { return document.documentElement }', 'root().className = "a"', 'sets-root'],
    ['var $html = jQuery("html")', '$html.addClass("a")', 'sets-root'],
    ['var App = { doc: document }', 'App.version = 2', undefined],
    ['', 'document.dir = "rtl"', 'sets-root'],
    ['', 'document.adoptedStyleSheets = [a]', 'adds-style'],
    ['', 'setTimeout(() => (document.documentElement.className = "a"))', 'sets-root'],
  ]) {
    const options = { ...shared, scripts: { '/lib.js': text } };
    const result = await rewrite(page([code(before) + LIB, P]), options);
    t.equal(result.scripts.at(-1).reason, reason, text);
  }
});

t.test(
  "neither a library's wrapper nor a consent tool's createElement holds a script",
  async (t) => {
    const wrapped = (factory) => `(function (root, make) {
    if (typeof define == 'function') define(make);
    else if (typeof exports == 'object') module.exports = make();
    else root.Made = make();
  })(this, function () { ${factory} })`;
    const consent = `var make = document.createElement;
    document.createElement = function (name) {
      var made = make.call(document, name);
      made.setAttribute = function () {};
      return made;
    }`;
    const own = {
      '/lib.js': wrapped('var all = {}; return all[kind] = function () { location.hash = "a" }'),
      '/footer.js': wrapped('return document.createElement("i")'),
    };
    const result = await rewrite(page([code(consent) + LIB + FOOTER, P]), {
      ...shared,
      scripts: own,
    });
    t.strictSame(result.changes, { move: 2 });
  },
);

t.test('a query that finds nothing in the whole page does not hold a script', async (t) => {
  const html = page([LIB + code('lib.a = document.getElementById("absent")'), P]);
  t.strictSame((await rewrite(html, shared)).changes, { move: 2 });
});

t.test('a fact belongs to the script that has it', async (t) => {
  for (const neighbour of [
    code('window[name] = function () { location.href = "/" }'),
    file('night', ' async'),
    code('function leave() { location.href = "/" }'),
  ]) {
    const own = { ...scripts, '/night.js': 'window[a] = document.documentElement.className = "x"' };
    const result = await rewrite(page([neighbour + LIB, P]), { ...shared, scripts: own });
    t.strictSame(result.changes, { move: 1 }, neighbour);
  }
});

t.test('a reason names the script, its plugin, and the line or name that decided', async (t) => {
  const ads = '<script src="/wp-content/plugins/ads/a.js" id="ads-js"></script>';
  const own = { ...scripts, '/wp-content/plugins/ads/a.js': 'var a;\ndocument.write(a)' };
  const causes = async (...parts) =>
    (await rewrite(page(parts), { ...shared, scripts: own })).scripts;
  t.match(await causes(LIB + ads), [
    { blocks: true, cause: { script: 'ads-js', plugin: 'ads' }, hash: undefined },
    {
      blocks: true,
      cause: { line: 2, name: 'document.write' },
      hash: integrityOf('var a;\ndocument.write(a)'),
    },
  ]);
  t.match((await causes(LIB + code('lib.draw()')))[1].cause, { script: 'lib-js', name: 'draw' });
  t.match(await causes(LIB, `<script id="early">localStorage.a = 1</script>${P}`), [
    { reason: 'no-gate', cause: { script: 'early', name: /localStorage|a/ } },
    { hash: integrityOf('localStorage.a = 1') },
  ]);
});

async function precedesGate(markup, options = shared, head = LIB) {
  const { html } = await rewrite(page([head, P + markup + P + FOOTER]), options);
  return html.slice(0, html.indexOf(gate(LIB))).includes(markup);
}

t.test('the gate precedes a frame only if that can reach its parent', async (t) => {
  for (const frame of [
    '<iframe src="/form/"></iframe>',
    '<iframe src="javascript:parent.a()"></iframe>',
    '<iframe srcdoc="<body onload=parent.a()>"></iframe>',
    '<object data="/map.svg"></object>',
    '<embed src="/map.svg">',
  ]) {
    t.notOk(await precedesGate(frame), frame);
  }
  for (const rest of ['src="//video.test/"', 'src="about:blank"', 'src="/embed/" sandbox', '']) {
    t.ok(await precedesGate(`<iframe ${rest}></iframe>`), rest);
  }
});

t.test('only a closed form passes the moved scripts', async (t) => {
  for (const closed of [
    'var fresh = { a: 1 }',
    'window.fresh = "a"',
    'document.body.className = document.body.className.replace(/no-js/, "js")',
    'if (innerWidth < 600) document.getElementById("a").classList.add("narrow")',
  ]) {
    t.ok(await precedesGate(code(closed)), closed);
  }
  for (const open of [
    'var lib = 1',
    'ok = "lib" in window',
    'ok = typeof other',
    'for (var name in window);',
    'a = window[document.body.className]',
    'a = localStorage.getItem("a")',
    'a = document.cookie',
    'dataLayer.push(1)',
    'function initMap() { lib.set(1) }',
    'addEventListener("load", function () {})',
    'document.head.appendChild(document.createElement("script"))',
  ]) {
    t.notOk(await precedesGate(code(open)), open);
  }
});

t.test("a click's handler may name a function only if a later script defines it", async (t) => {
  const button = '<button onclick="toggle(this)">Menu</button>';
  const later = { ...shared, scripts: { ...scripts, '/footer.js': 'function toggle() {}' } };
  t.ok(await precedesGate(button, later));
  t.notOk(await precedesGate(button), 'no known script defines it');
  t.notOk(await precedesGate(button.replace('onclick', 'onload'), later));
});

t.test('nothing passes a head of very many scripts', async (t) => {
  const last = async (count) => {
    const head = LIB + code('lib.set(1)').repeat(count) + SWAP;
    return (await rewrite(page([head, P]), shared)).scripts.at(-1).reason;
  };
  t.equal(await last(150), 'independent');
  t.equal(await last(250), 'sets-root');
});

t.test('move.trust takes hashes only', async (t) => {
  await t.rejects(
    rewrite(page([LIB]), { settings: { move: { trust: ['lib'] } } }),
    /a hash such as/,
  );
});

t.test('a handler that cannot be read counts as needing what moves', async (t) => {
  const handler = `<a onclick="${';'.repeat(60)}">x</a>`;
  t.ok(await precedesGate(handler));
  t.notOk(await precedesGate(handler, { ...shared, settings: { limits: { scriptBytes: 50 } } }));
});

t.test('past a thousand inline scripts, the gate stands before the rest', async (t) => {
  const literals = (count) =>
    Array.from({ length: count }, (_, n) => code(`var v${n} = 1`)).join('');
  t.ok(await precedesGate(literals(900)));
  t.notOk(await precedesGate(literals(1100)));
});

t.test('a script that lays out the first screen runs before its paint', async (t) => {
  const pads = code('document.querySelector("p").style.top = document.body.offsetHeight + "px"');
  const reasonFor = async (body) => (await rewrite(page([LIB, body]), shared)).scripts[0].reason;
  const long = `<p>${'Some text. '.repeat(100)}</p>`;
  t.equal(await reasonFor(P + pads + P + P), 'no-gate');
  t.equal(await reasonFor(long + pads + P + P), undefined, 'it is below the first screen');
  t.equal(await reasonFor(P + FOOTER + pads + P + P), undefined, 'the origin paints before it too');
});
