/**
 * What a script may pass: the cases that their log alone decides, so that Firefox can run them too.
 *
 * The log is itself shared, and would keep any two scripts that write to it in order. So the
 * scripts under test leave their result in a variable, which the footer logs.
 */
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { ranked } from './cascade.js';
import { consentPage } from './consent-page.js';
import { FORGET } from './stored-values.js';
import { BLOCKERS } from './support/harness.js';
import { enqueued, inline, JQUERY, sheet } from './support/page.js';

const MIGRATE = readFileSync(
  createRequire(import.meta.url).resolve('jquery-migrate/dist/jquery-migrate.min.js'),
  'utf8',
);

/** A gate ahead of a script that opens the body would leave nothing to paint. */
const PLACES = {
  'in the head': { part: 'head', leavesRoom: true },
  'early in the body': { part: 'top', leavesRoom: false },
  'late in the body': { part: 'content', leavesRoom: true },
};

/**
 * A case for each place of the inline `script`. The head has the inline `earlier`, then jQuery and
 * the `file`. The script has to leave `result` in the variable of that name.
 */
function inEachPlace(behaviour, { earlier, file, script, result }) {
  const head = (earlier ? inline(earlier) : '') + JQUERY + (file ? enqueued('plugin') : '');
  const caseAt = ({ part, leavesRoom }) => ({
    head,
    [part]: (part === 'head' ? head : '') + inline(script),
    files: {
      ...(file && { 'plugin.js': file }),
      'footer.js': `log.push(String(result));${FORGET}`,
    },
    log: [result],
    paintsWithout: leavesRoom ? [...BLOCKERS, ...(file ? ['plugin.js'] : [])] : undefined,
  });
  return Object.fromEntries(
    Object.entries(PLACES).map(([where, place]) => [
      `a script ${where} ${behaviour}`,
      caseAt(place),
    ]),
  );
}

export const READY_AT_ONCE = 'var Lift = { ready: function (run) { run(); } };';

const sharing = {
  "the page's own guard on the head still holds things back after the gate": {
    head:
      inline(`var held = 0, add = document.head.appendChild;
        document.head.appendChild = function (node) {
          return node.href ? (held++, node) : add.call(this, node);
        };`) + JQUERY,
    files: {
      'footer.js': `var link = Object.assign(document.createElement('link'), { href: '/font.css' });
        document.head.appendChild(link);
        log.push(held + ' ' + link.isConnected);`,
    },
    log: ['1 false'],
    paintsWithout: BLOCKERS,
  },
  ...inEachPlace('finds "jQuery" in window', {
    script: 'var result = "jQuery" in window;',
    result: 'true',
  }),
  ...inEachPlace("finds jQuery among the window's own properties", {
    script: `var result = window.hasOwnProperty('jQuery');`,
    result: 'true',
  }),
  ...inEachPlace('reads what a file put in localStorage', {
    file: `localStorage.theme = 'night';`,
    script: `var result = localStorage.getItem('theme');`,
    result: 'night',
  }),
  ...inEachPlace('reads what a file put in sessionStorage', {
    file: `window.sessionStorage.setItem('theme', 'night');`,
    script: 'var result = sessionStorage.theme;',
    result: 'night',
  }),
  ...inEachPlace('reads the cookie that a file set', {
    file: `document.cookie = 'theme=night';`,
    script: 'var result = document.cookie;',
    result: 'theme=night',
  }),
  ...inEachPlace("finds what a file exposed through an earlier script's helper", {
    earlier: 'function expose(o, k, v) { o[k] = v; }',
    file: 'expose(window, "Lib", 1);',
    script: 'var result = Lib;',
    result: '1',
  }),
  ...inEachPlace('pushes to dataLayer after a file has', {
    file: `window.dataLayer = window.dataLayer || []; dataLayer.push('file');`,
    script: `var result = window.dataLayer = window.dataLayer || []; dataLayer.push('inline');`,
    result: 'file,inline',
  }),
  ...inEachPlace("pushes to an earlier script's dataLayer after a file has", {
    earlier: 'var dataLayer = [], result = dataLayer; function track(x) { dataLayer.push(x); }',
    file: `track('file');`,
    script: `dataLayer.push('inline');`,
    result: 'file,inline',
  }),
  ...inEachPlace("finds what a file did in a ready() that is not jQuery's", {
    earlier: READY_AT_ONCE,
    file: 'Lift.ready(function () { window.floor = 3; });',
    script: 'var result = window.floor;',
    result: '3',
  }),
  ...inEachPlace("finds jQuery from a ready() that is not jQuery's", {
    earlier: READY_AT_ONCE,
    script: 'var result; Lift.ready(function () { result = typeof jQuery; });',
    result: 'function',
  }),
};

/** A file after jQuery that would leave another `result` if it ran in the body. */
const staying = (earlier, file, result) => ({
  head: inline(earlier) + JQUERY + enqueued('plugin'),
  files: { 'plugin.js': file, 'footer.js': 'log.push(String(result));' },
  log: [result],
});

const WRITE_MARK = `d.write('<meta id="mark">');
  var result = d.getElementById('mark').parentNode.localName;`;

const disguised = {
  'a file that writes through an alias of the document writes into the head': {
    head: inline('var d = document;') + JQUERY + enqueued('plugin'),
    files: {
      'plugin.js': `d.write('<meta id="mark">');`,
      'footer.js': `log.push(jQuery('#mark').parent().prop('localName'));`,
    },
    log: ['head'],
  },
  'jQuery still moves after a file that writes through an alias of the document': {
    head: inline('var d = document;') + enqueued('plugin') + JQUERY,
    files: { 'plugin.js': WRITE_MARK, 'footer.js': 'log.push(result);' },
    log: ['head'],
    paintsWithout: BLOCKERS,
  },
  'a file that tests the body through an alias of the document finds none': staying(
    'var d = document;',
    'var result = d.body;',
    'null',
  ),
  'a file that searches an alias of the root finds no content': staying(
    'var root = document.documentElement;',
    `var result = root.querySelector('h1');`,
    'null',
  ),
  "a function given to a ready() that is not jQuery's still finds no body": staying(
    READY_AT_ONCE,
    'Lift.ready(function () { window.result = document.body; });',
    'null',
  ),
  'a function given to $(document).ready() still finds no body where $ is not jQuery': staying(
    'function $() { return { ready: function (run) { run(); } }; }',
    '$(document).ready(function () { window.result = document.body; });',
    'null',
  ),
};

const observing = {
  'a file that observes the root sees and holds back what it did at the origin': {
    ...consentPage,
    paintsWithout: BLOCKERS,
  },
  'a file after jQuery that observes the root sees and holds back what it did at the origin': {
    ...consentPage,
    head: JQUERY + consentPage.head.replace(JQUERY, ''),
    log: consentPage.log.map((entry) => entry.replace(' jquery-js', '')),
  },
};

const LEAVE = 'function leave(url) { window.location.href = url; }';
const WITH_MIGRATE = JQUERY + enqueued('migrate');

const unblamed = (parts) => ({
  head: WITH_MIGRATE,
  ...parts,
  files: {
    'migrate.js': MIGRATE,
    'footer.js': `log.push(typeof leave + ' ' + typeof jQuery.migrateVersion);`,
  },
  log: ['function string'],
  paintsWithout: [...BLOCKERS, 'migrate.js'],
});

const besideAsync = (head) => ({
  head,
  files: {
    'slider.js': `document.documentElement.classList.add('has-slider');
      log.push('async ' + document.documentElement.className);`,
  },
  log: ['footer', 'async has-slider'],
  paintsWithout: BLOCKERS,
});

const neighbours = {
  'jQuery moves after a function that sets location': unblamed({
    head: inline(LEAVE) + WITH_MIGRATE,
  }),
  'jQuery moves with a function in the head that sets location': unblamed({
    head: WITH_MIGRATE + inline(LEAVE),
  }),
  // It has no closed form, and a gate ahead of it would leave nothing to paint.
  'jQuery is there for a function that opens the body and sets location': {
    ...unblamed({ top: inline(LEAVE) }),
    paintsWithout: undefined,
  },
  'jQuery moves with a function late in the body that sets location': unblamed({
    content: inline(LEAVE),
  }),
  'jQuery moves though it is given a click handler that sets location': unblamed({
    head:
      WITH_MIGRATE +
      inline(`${LEAVE} jQuery(document).on('click', 'a', function () { leave(this.href); });`),
  }),
  'jQuery moves after an async file that changes the root': besideAsync(
    enqueued('slider', 'async') + JQUERY,
  ),
  'jQuery moves before an async file that changes the root': besideAsync(
    JQUERY + enqueued('slider', 'async'),
  ),
};

const LIST_LINKS = `Array.from(document.getElementsByTagName('link')).forEach(function (link) {
  if (link.rel === 'stylesheet') log.push([link.id, link.getAttribute('href'), link.media].join(' '));
});`;

const listing = (parts, { gains }) => ({
  sheets: sheet('theme') + sheet('skin'),
  head: JQUERY,
  ...parts,
  files: { 'skin.css': ranked('skin'), 'links.js': LIST_LINKS, 'footer.js': '' },
  log: ['theme-css theme.css?ver=1 all', 'skin-css skin.css?ver=1 all'],
  paintsWithout: gains ? [...BLOCKERS, 'skin.css'] : undefined,
});

const links = {
  'a script in the head that names every link finds the sheets': listing(
    { head: JQUERY + inline(LIST_LINKS) },
    { gains: false },
  ),
  'a script early in the body that names every link finds the sheets': listing(
    { top: inline(LIST_LINKS) },
    { gains: false },
  ),
  'a ready handler that names every link finds the sheets, which do not block': listing(
    { head: JQUERY + inline(`jQuery(function () { ${LIST_LINKS} });`) },
    { gains: true },
  ),
  'a script late in the body that names every link finds the sheets, which do not block': listing(
    { content: inline(LIST_LINKS) },
    { gains: true },
  ),
  'a footer file that names every link finds the sheets, which do not block': listing(
    { footer: enqueued('links') },
    { gains: true },
  ),
};

/** A page with a block's module, whose import map has the given packages of WordPress. */
export function interactive(packages, lead) {
  const imports = Object.fromEntries(
    packages.map((name) => [`@wordpress/${name}`, `./${name}.js`]),
  );
  return {
    head: JQUERY + inline(JSON.stringify({ imports }), 'type="importmap" id="wp-importmap"'),
    lead,
    footer: enqueued('footer') + enqueued('view', 'type="module"'),
    files: {
      'interactivity.js': `export const store = (name) => log.push('store ' + name);`,
      'view.js': `import { store } from '@wordpress/interactivity'; store('block');`,
    },
    log: ['footer', 'store block'],
  };
}

export const region = (name, markup) =>
  `<div data-wp-interactive="${name}" data-wp-router-region="${name}">${markup}</div>`;

const MINI_CART = region('shop/mini-cart', '<button>Basket</button>');

const regions = {
  "a lightbox's router region leaves the page an ordinary one": {
    ...interactive(['interactivity'], region('core/image', '<button>Enlarge</button>')),
    paintsWithout: BLOCKERS,
  },
  "a mini cart's router region, with no import map, leaves the page an ordinary one": {
    head: JQUERY,
    top: MINI_CART,
    log: ['footer'],
    paintsWithout: BLOCKERS,
  },
  'the router in the import map, with no region, leaves the page an ordinary one': {
    ...interactive(['interactivity', 'interactivity-router'], ''),
    paintsWithout: BLOCKERS,
  },
};

export const passingCases = {
  ...sharing,
  ...disguised,
  ...observing,
  ...neighbours,
  ...links,
  ...regions,
};
