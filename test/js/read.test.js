import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import fc from 'fast-check';
import t from 'tap';
import { Effect } from '../../dist/js/facts.js';
import { readScriptFile } from '../../dist/js/file.js';
import { readScript } from '../../dist/js/read.js';

const library = (path) => readFileSync(createRequire(import.meta.url).resolve(path), 'utf8');
const named = (effects) =>
  Object.keys(Effect).filter((name) => name !== 'callsOut' && effects & Effect[name]);
const atLoad = (source) => named(readScript(source, 'classic').now.effects);

const effects = {
  'document.write("<p>")': ['writes'],
  'document.currentScript.after(a)': ['beside'],
  'a = document.currentScript.src': [],
  'if (document.body) a()': ['queries'],
  'jQuery("p").hide()': ['queries', 'measures'],
  'document.documentElement.classList.add("night")': ['root'],
  '(function (h) { h.className += " js" })(document.documentElement)': ['root'],
  'a = document.documentElement.lang': [],
  'a = document.documentElement.clientWidth': ['viewport'],
  'a.clientWidth': ['measures'],
  'document.head.appendChild(document.createElement("style"))': ['styles'],
  'new MutationObserver(a)': ['watches'],
  'new MutationObserver(function () { document.body }).observe(document.documentElement, a)': [
    'watches',
  ],
  'document.createElement = function () {}': ['watches'],
  'addEventListener("error", a, true)': ['watches'],
  'location.href = "/"': ['leaves'],
  'eval(a)': ['opaque'],
  'void (0, eval)(a)': ['opaque'],
  'a = (0, eval)("this")': [],
  'const Watcher = a; new Watcher(b).observe(document, c)': ['watches'],
  'jQuery(window).on("resize error.mine", a)': ['watches'],
  'const find = document.querySelector.bind(document); find("p")': ['queries'],
  'document.getElementById("a.b")': ['queries'],
  'a.click()': ['signals'],
  'a = Function("return this")()': [],
  'for (const sheet of document.styleSheets) a(sheet)': ['queries', 'sheets'],
  '(function (d, s) { var f = d.getElementsByTagName(s)[0]; f.parentNode.insertBefore(d.createElement(s), f) })(document, "script")':
    ['loads'],
};

t.test('what a script does as it loads is found', async (t) => {
  for (const [source, expected] of Object.entries(effects)) {
    t.strictSame(atLoad(source), expected, source);
  }
});

const runsAtOnce = [
  (code) => `(function () { ${code} })();`,
  (code) => `{ const run = () => { ${code} }; run(); }`,
  (code) => `[1].forEach(function () { ${code} });`,
  (code) => `({ start() { ${code} } }).start();`,
  (code) => `new (class { constructor() { this.begin() } begin() { ${code} } })();`,
  (code) => `(function (factory) { factory.call(null) })(function () { ${code} });`,
  (code) => `(function (all, at) { all[at]() })({ 7: function () { ${code} } }, outer());`,
  (code) => `(function () { arguments[0].apply(this, []) })(function () { ${code} });`,
  (code) => `(function () { return function () { ${code} } })().bind(null)();`,
  (code) => `lift.ready(function () { ${code} });`,
  (code) => `Promise.resolve().then(() => { ${code} });`,
  (code) => `if (document.readyState === "loading") { ${code} }`,
];
const runsLater = [
  (code) => `jQuery(function () { ${code} });`,
  (code) => `jQuery(document).ready(() => { ${code} });`,
  (code) => `addEventListener("load", () => { ${code} });`,
  (code) => `document.addEventListener("click", function () { ${code} });`,
  (code) => `setTimeout(function () { ${code} }, 10);`,
  (code) => `window.later = function () { ${code} };`,
  (code) => `if (document.readyState !== "loading") { ${code} }`,
];

t.test('an effect counts at load through any calls, and behind any wait does not', async (t) => {
  const calls = fc.array(fc.constantFrom(...runsAtOnce), { maxLength: 4 });
  const wrap = (wrappers, code) => wrappers.reduce((inner, wrapper) => wrapper(inner), code);
  const holds = (wrappers, wait, source) => {
    const late = readScript(wait(wrap(wrappers, source)), 'classic');
    return (
      effects[source].every((name) => atLoad(wrap(wrappers, source)).includes(name)) &&
      effects[source].every((name) => named(late.ever.effects).includes(name)) &&
      named(late.now.effects).length === 0
    );
  };
  const sources = fc.constantFrom(...Object.keys(effects));
  const property = fc.property(calls, fc.constantFrom(...runsLater), sources, holds);
  t.doesNotThrow(() => fc.assert(property, { seed: 11, numRuns: 400 }));
});

t.test('globals are told from variables', async (t) => {
  const { ever, defines } = readScript(
    'var a; function b(c) { let d; { let e; } e; f = c + d } (function (w) { w.g = h })(window)',
    'classic',
  );
  const globals = (names) => [...names].filter((name) => /^\w$/.test(name)).sort();
  t.strictSame(globals(defines), ['a', 'b', 'f', 'g']);
  t.strictSame(globals(ever.uses), ['e', 'h']);
  t.strictSame([...readScript('var a; return b', 'handler').defines], []);
});

t.test('jQuery is known by its content, and the rest of its file is judged', async (t) => {
  for (const path of ['jquery', 'jquery/dist/jquery.min.js', 'jquery-migrate']) {
    const text = library(path);
    t.strictSame(atLoad(text), [], path);
    t.strictSame(atLoad(`${text.replaceAll('\n', '\r\n')}\njQuery.noConflict();`), []);
    t.strictSame(atLoad(`${text}\ndocument.write("a");`), ['writes']);
  }
  const tampered = library('jquery').replace('var arr = [];', 'document.write("a"); var arr = [];');
  t.not(atLoad(tampered).length, 0, 'a changed copy is an ordinary script');
  t.strictSame(atLoad('/*! jQuery v3.7.1 */ document.write("a")'), ['writes']);
});

t.test('selectors of stylesheet links are told from other strings', async (t) => {
  const parts = (text) => readScript(`a(${JSON.stringify(text)})`, 'classic').linkSelectors;
  t.strictSame(parts('link[href="'), ['']);
  t.strictSame(parts('style, link[rel=stylesheet]'), ['']);
  t.strictSame(parts('link[href*="slider.css"]'), ['slider.css']);
  for (const text of ['link', 'link[rel="canonical"]', 'a.link:hover', 'Copy the link, then go']) {
    t.strictSame(parts(text), [], text);
  }
});

t.test('what cannot be read has a reason', async (t) => {
  t.equal(readScript('a = {', 'classic'), 'malformed');
  t.equal(readScript('import "a"', 'classic'), 'malformed');
  for (const depth of [700, 100_000]) {
    t.equal(readScript(`${'['.repeat(depth)}${']'.repeat(depth)}`, 'classic'), 'too-deep');
  }
});

t.test('a 1 MB file is read off the main thread, for its strings alone', async (t) => {
  const bytes = Buffer.from('f(function (a) { return a.b + "word" });\n'.repeat(26_000));
  let turns = 0;
  const timer = setInterval(() => turns++, 0);
  const { facts } = await readScriptFile({ bytes }, 'classic', 'utf-8');
  clearInterval(timer);
  t.ok(turns > 10, `${turns} turns of the event loop`);
  t.strictSame([named(facts.now.effects), [...facts.words]], [['opaque'], ['word']]);
});

t.test('a guarded definition is a polyfill only if browsers have the property', async (t) => {
  const defines = (name) =>
    readScript(
      `if (!String.prototype.${name}) String.prototype.${name} = function () {}`,
      'classic',
    ).defines.has(`.${name}`);
  t.notOk(defines('includes'));
  t.ok(defines('format'));
});
