/** Pages whose heads are shuffled from the kinds of script that sites have. */
import fc from 'fast-check';
import { FORGET } from './stored-values.js';
import { enqueued, FOREIGN, inline, JQUERY } from './support/page.js';

// What a script can tell of those before it.
const STATE = `typeof jQuery + ' ' + (window.plugins || []) + ' ' + (window.options || {}).last`;
const note = (name, value = STATE) => `log.push('${name} ' + ${value});`;

// Only what came before is sure to have run when an async script does.
const asyncNote = (name, afterJquery) =>
  note(`async ${name}`, afterJquery ? 'typeof jQuery' : `''`);

const inFile = (name, source, attributes) => ({
  markup: enqueued(name, attributes),
  files: { [`${name}.js`]: source },
});
const onForeignHost = (name, source, attributes = '') => ({
  markup: `<script src="${FOREIGN}/${name}.js" ${attributes}></script>`,
  files: { [`${name}.js`]: source },
});
const inPage = (source, attributes) => ({ markup: inline(source, attributes) });

const addStyle = (name) => `var style = document.createElement('style');
  style.textContent = 'h1{font-family:${name}}';
  document.head.appendChild(style);${note(name)}`;

/** Each kind is given a name of its own, and whether jQuery precedes it. */
const MOVABLE = {
  plugin: (name) =>
    inFile(name, `${note(name)}window.plugins = (window.plugins || []).concat('${name}');`),
  // Ahead of jQuery it throws, as it does at the origin.
  jqueryPlugin: (name) => inFile(name, `jQuery.fn.${name} = function () {};${note(name)}`),
  options: (name) => inPage(`${note(name)}var options = { last: '${name}' };`),
  ready: (name) => inPage(`window.jQuery && jQuery(function () { ${note(`async ${name}`)} });`),
  listener: (name) =>
    inPage(`document.addEventListener('DOMContentLoaded', function () { ${note(name)} });`),
  async: (name, afterJquery) => inFile(name, asyncNote(name, afterJquery), 'async'),
  foreignAsync: (name, afterJquery) => onForeignHost(name, asyncNote(name, afterJquery), 'async'),
  defer: (name) => inFile(name, note(name), 'defer'),
  module: (name) => inFile(name, note(name), 'type="module"'),
  inlineModule: (name) => inPage(note(name), 'type="module"'),
  nomodule: (name) => inFile(name, note(name), 'nomodule'),
  json: () => inPage('{"floors":9}', 'type="application/json"'),
  ownersStyle: (name) => ({ markup: `<style>h1{font-family:${name}}</style>` }),
};

const HINDERING = {
  styleAdder: (name) => inPage(addStyle(name)),
  styleAdderFile: (name) => inFile(name, addStyle(name)),
  rootClass: (name) => inPage(`document.documentElement.classList.add('${name}');${note(name)}`),
  writer: (name) =>
    inPage(`document.write("<script>${note(name, '!!document.body')}<\\/script>");`),
  bodyTester: (name) => inFile(name, note(name, '!!document.body')),
  query: (name) => inPage(note(name, `document.querySelectorAll('p').length`)),
  foreign: (name) => onForeignHost(name, note(name, `${STATE} + !!document.body`)),
};

const IN_CONTENT = {
  caller: (name) => inPage(note(name, `jQuery('p').length`)),
  reader: (name) => inPage(note(name)),
  bystander: (name) => inPage(`var ${name} = 1;`),
  file: (name) => inFile(name, note(name)),
  async: (name) => inFile(name, note(`async ${name}`), 'async'),
  handler: (name) => ({
    markup: `<img src="${name}.png" alt="" onerror="${note(`async ${name}`)}">`,
    files: { [`${name}.png`]: 'not a picture' },
  }),
};

/**
 * What scripts can share with no global in common. `write` leaves a script's name there, `read` is
 * an expression for what is there, and `setup` opens the head.
 */
const SHARED = {
  localStorage: {
    write: (name) => `localStorage.theme = '${name}';`,
    read: `localStorage.getItem('theme')`,
  },
  sessionStorage: {
    write: (name) => `sessionStorage.setItem('theme', '${name}');`,
    read: 'window.sessionStorage.theme',
  },
  cookie: { write: (name) => `document.cookie = 'theme=${name}';`, read: 'document.cookie' },
  dataLayer: {
    write: (name) => `(window.dataLayer = window.dataLayer || []).push('${name}');`,
    read: 'String(window.dataLayer)',
  },
  queueBehindHelper: {
    setup: 'var queue = []; function track(entry) { queue.push(entry); }',
    write: (name) => `track('${name}');`,
    read: 'queue.join()',
  },
  cookieByAlias: {
    setup: 'var d = document;',
    write: (name) => `d.cookie = 'theme=${name}';`,
    read: 'document.cookie',
  },
  documentByAlias: {
    setup: 'var d = document;',
    write: (name) => `d.write('<meta name="mark" content="${name}">');`,
    read: `d.querySelectorAll('head [name=mark]').length + ' ' + !!d.body`,
  },
  rootByAlias: {
    setup: 'var root = document.documentElement;',
    write: (name) => `root.classList.add('${name}');`,
    read: 'root.className',
  },
  exposed: {
    setup: 'function expose(o, k, v) { o[k] = v; }',
    write: (name) => `expose(window, 'Lib', '${name}');`,
    read: 'window.Lib',
  },
  testedWithIn: {
    write: (name) => `window.Lib = '${name}';`,
    read: `['Lib' in window, 'jQuery' in window].join()`,
  },
  testedWithTypeof: {
    write: (name) => `var Lib = '${name}';`,
    read: `typeof Lib + ' ' + typeof jQuery`,
  },
};

// These keep off the log, which would hold them in order whatever else they share.
const sharersOf = ({ write, read }) => ({
  sharingWriter: (name) => inPage(write(name)),
  sharingWriterFile: (name) => inFile(name, write(name)),
  sharingReader: (name) => inPage(`var ${name}Saw = ${read};`),
  sharingReaderFile: (name) => inFile(name, `var ${name}Saw = ${read};`),
});

const kindOf = (table) => fc.constantFrom(...Object.keys(table));
const headKind = fc.oneof({ arbitrary: kindOf(MOVABLE), weight: 4 }, kindOf(HINDERING));
const shuffled = (kinds) => fc.shuffledSubarray(kinds, { minLength: kinds.length });

/** The kinds by name, so that a counterexample can be read. */
export const shuffles = fc.record({
  head: fc
    .array(headKind, { minLength: 2, maxLength: 7 })
    .chain((kinds) => shuffled(['jquery', ...kinds])),
  content: fc.array(kindOf(IN_CONTENT), { maxLength: 2 }),
});

const inlineSharer = fc.constantFrom('sharingWriter', 'sharingReader');
const fileSharer = fc.constantFrom('sharingWriterFile', 'sharingReaderFile');

/** Each page has one thing `shared`, by a file and an inline script at least, so that they meet. */
export const sharingShuffles = fc.record({
  shared: fc.noBias(kindOf(SHARED)),
  head: fc
    .tuple(
      fileSharer,
      inlineSharer,
      fc.array(fc.oneof(fileSharer, inlineSharer, headKind), { maxLength: 3 }),
    )
    .chain((kinds) => shuffled(['jquery', ...kinds.flat()])),
  content: fc.array(fc.oneof({ arbitrary: inlineSharer, weight: 3 }, kindOf(IN_CONTENT)), {
    maxLength: 2,
  }),
});

/** Logs what each reader saw and what was left, and leaves nothing stored for the next page. */
function reportOf({ read }, names) {
  const readings = names.map((name) => note(name, `window.${name}Saw`));
  return `${readings.join('')}${note('left', `(${read})`)}${FORGET}`;
}

/** The case that a shuffle stands for. */
export function pageOf({ shared, head, content }) {
  const subject = SHARED[shared];
  const sharers = subject && sharersOf(subject);
  const headKinds = { ...MOVABLE, ...HINDERING, ...sharers, jquery: () => ({ markup: JQUERY }) };
  const contentKinds = { ...IN_CONTENT, ...sharers };
  const readers = [];
  function pieceOf(kinds, kind, name, afterJquery) {
    if (kind.startsWith('sharingReader')) readers.push(name);
    return kinds[kind](name, afterJquery);
  }
  const inHead = head.map((kind, at) =>
    pieceOf(headKinds, kind, kind + at, at > head.indexOf('jquery')),
  );
  const inContent = content.map((kind, at) => pieceOf(contentKinds, kind, `content${at}`));
  const markupOf = (pieces) => pieces.map(({ markup }) => markup).join('\n');
  const footer = note('footer', `${STATE} + ' ' + document.documentElement.className`);
  return {
    head: (subject?.setup ? inline(subject.setup) : '') + markupOf(inHead),
    content: markupOf(inContent),
    files: Object.assign(
      { 'footer.js': footer + (subject ? reportOf(subject, readers) : '') },
      ...[...inHead, ...inContent].map(({ files }) => files),
    ),
  };
}
