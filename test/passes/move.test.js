import t from 'tap';
import { gateFor, place } from '../../dist/rewrite/render/gate.js';
import { fixtures, page, rewrite } from './fixture.js';

const file = (name, rest = '') => `<script src="/${name}.js"${rest}></script>`;
const code = (text) => `<script>${text}</script>`;
const preload = (name, rest = '') =>
  `<link data-hoistway="hint" rel="preload" as="script" href="/${name}.js"${rest}>`;
const gate = (...scripts) =>
  gateFor(
    [],
    scripts.map((script) => [script]),
  ).join('');
const P = '<p>Some text that is painted first.</p>';
const [LIB, FOOTER] = [file('lib', ' id="lib-js"'), file('footer')];
const scripts = {
  '/lib.js': `window.lib = { set(a) { this.a = a }, draw() { document.write(this.a) } }`,
  '/footer.js': '',
};
const shared = { only: ['move'], scripts };

fixtures(shared, {
  'a blocking script moves before the footer scripts, and its download still starts early': {
    input: [LIB, P + FOOTER],
    output: [place + preload('lib'), P + gate(LIB) + FOOTER],
  },
  'what needs it follows in order, and what does not stays': {
    input: [LIB + code('var own = 1') + code('lib.set(2)') + file('tag', ' async'), P + FOOTER],
    output: [
      place + code('var own = 1') + place + place + preload('lib'),
      P + gate(LIB, code('lib.set(2)'), file('tag', ' async')) + FOOTER,
    ],
  },
  'the gate precedes a handler that needs it, outside any SVG': {
    input: [LIB, `${P}<svg><g onclick="lib.set(1)"/></svg>${FOOTER}`],
    output: [
      place + preload('lib'),
      `${P}${gate(LIB)}<svg><g onclick="lib.set(1)"/></svg>${FOOTER}`,
    ],
  },
  "a script that reads the viewport's width does not close the gate": {
    input: [LIB, code('a = document.documentElement.clientWidth') + P + FOOTER],
    output: [
      place + preload('lib'),
      code('a = document.documentElement.clientWidth') + P + gate(LIB) + FOOTER,
    ],
  },
  'nor does a banner after long footer scripts': {
    input: [LIB, P + FOOTER + code(`a = "${'x'.repeat(5000)}"`) + P],
    output: [
      place + preload('lib'),
      P + gate(LIB) + FOOTER + code(`a = "${'x'.repeat(5000)}"`) + P,
    ],
  },
  'a preload is the same request as its script': {
    input: [file('lib', ' crossorigin integrity="a"'), P + FOOTER],
    output: [
      place + preload('lib', ' crossorigin="" integrity="a"'),
      P + gate(file('lib', ' crossorigin integrity="a"')) + FOOTER,
    ],
  },
});

t.test('where one script has to stay, none moves, and each has its reason', async (t) => {
  for (const [head, reasons, { body = P, ...options } = {}] of [
    [LIB + code('lib.draw()'), ['no-gain', 'writes']],
    [LIB + '<script src="//other.test/a.js"></script>', ['no-gain', 'foreign']],
    [
      LIB + code('lib.a = document.getElementById("late")'),
      ['no-gain', 'reads-page'],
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

t.test('a query that finds nothing in the whole page does not hold a script', async (t) => {
  const html = page([LIB + code('lib.a = document.getElementById("absent")'), P]);
  t.strictSame((await rewrite(html, shared)).changes, { move: 2 });
});

t.test('a script for each item of a long list is followed only so far', async (t) => {
  const item = (index) => P + code(`window.seen = window.seen || []; seen.push(${index})`);
  const list = (length) => Array.from({ length }, (_, index) => item(index)).join('');
  const itemsBeforeGate = async (length) => {
    const { html } = await rewrite(page([LIB, list(length) + FOOTER]), shared);
    return html.slice(0, html.indexOf(gate(LIB))).split('seen.push').length - 1;
  };
  t.equal(await itemsBeforeGate(150), 150);
  t.equal(await itemsBeforeGate(1000), 201);
});

async function precedesGate(markup, options = shared, head = LIB) {
  const { html } = await rewrite(page([head, P + markup + P + FOOTER]), options);
  return html.indexOf(markup) < html.indexOf(gate(LIB));
}

t.test('the gate precedes a frame only if that can reach its parent', async (t) => {
  t.notOk(await precedesGate('<iframe src="/form/"></iframe>'));
  for (const rest of ['src="//video.test/"', 'src="about:blank"', 'src="/embed/" sandbox', '']) {
    t.ok(await precedesGate(`<iframe ${rest}></iframe>`), rest);
  }
});

t.test('a callback that needs it follows the gate where unread code may call', async (t) => {
  const head = `<script async src="//maps.test/api.js"></script>${LIB}`;
  const callback = code('function initMap() { lib.set(1) }');
  t.ok(await precedesGate(callback));
  t.notOk(await precedesGate(callback, shared, head));
  t.ok(await precedesGate(code('addEventListener("load", () => lib.set(1))'), shared, head));
});

t.test('a head of very many scripts is compared only so far', async (t) => {
  const last = async (count) => {
    const head = LIB + code('lib.set(1)').repeat(count) + code('var own = 1');
    return (await rewrite(page([head, P]), shared)).scripts.at(-1).reason;
  };
  t.equal(await last(150), 'independent');
  t.equal(await last(250), undefined);
});
