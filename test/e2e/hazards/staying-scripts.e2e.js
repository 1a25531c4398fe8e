import { createHash } from 'node:crypto';
import t from 'tap';
import { ranked, readCascade } from './cascade.js';
import { consentPage } from './consent-page.js';
import { BLOCKERS, likenesses, startHarness } from './support/harness.js';
import { enqueued, FOREIGN, inline, JQUERY, large, START_LOG, THEME } from './support/page.js';
import { file, isFromHoistway } from './support/site.js';
import { comesTrue } from './support/tab.js';

const { load, check, checkEach } = await startHarness(t);

const GREEN = 'rgb(0, 128, 0)';
const titleColour = () => getComputedStyle(document.querySelector('h1')).color;

const digest = (bytes) => `sha256-${createHash('sha256').update(bytes).digest('base64')}`;
const hasFetched = ({ requests }, name) => requests.some((request) => request.name === name);

/** Reads the HTML as served, since a moved element is back in the head by the end. */
const isServedInHead = ({ html }, id) =>
  new RegExp(`<script[^>]* id="${id}"`).test(html.slice(0, html.indexOf('</head>')));

t.test('a consent tool is inlined in the head, and the scripts after it move', async (t) => {
  const { proxied } = await check(t, {
    ...consentPage,
    paintsWithout: [...BLOCKERS, 'consent.js', 'plugin.js', 'tracker.js'],
  });
  t.ok(isServedInHead(proxied, 'consent-js'), 'the tool is in the head');
  t.notOk(hasFetched(proxied, 'consent.js'), 'its file is not fetched');
});

t.test('the scripts that a consent tool held back run in order once it lets them', (t) =>
  check(t, {
    ...consentPage,
    act: (page) =>
      page.evaluate(async () => {
        for (const held of document.querySelectorAll('script[type="text/plain"]')) {
          const copy = document.createElement('script');
          if (held.src) copy.src = held.src;
          else copy.text = held.text;
          held.replaceWith(copy);
          if (copy.src) await new Promise((resolve) => (copy.onload = resolve));
        }
      }),
    log: [
      ...consentPage.log,
      'tracked with function',
      'counted in the head',
      'counted in the content',
    ],
    paintsWithout: [...BLOCKERS, 'consent.js'],
  }),
);

const SET_NIGHT = `document.documentElement.classList.add('night');`;
const NIGHT_THEME = large(`${THEME}.night h1{color:green}`);

/** A small file ahead of jQuery, which has to stay as it sets a class on the root. */
const staying = (source, log, { files, ...parts } = {}) => ({
  head: enqueued('night') + JQUERY,
  ...parts,
  files: { 'theme.css': NIGHT_THEME, 'night.js': `${source}\n${SET_NIGHT}`, ...files },
  log: [...log, 'footer'],
  eachFrame: titleColour,
  frames: [GREEN],
});

const RAN = `log.push('night');`;
const WITHOUT_ANY = [...BLOCKERS, 'night.js'];

t.test('a small file that has to stay is inlined', async (t) => {
  const { proxied } = await check(t, staying(RAN, ['night'], { paintsWithout: WITHOUT_ANY }));
  t.notOk(hasFetched(proxied, 'night.js'), 'its file is not fetched');
});

t.test('a large file that has to stay is not inlined', async (t) => {
  // Hashes do not compress, so the file is large by any measure.
  const table = Array.from({ length: 2500 }, (_, n) => digest(String(n))).join('');
  const { proxied } = await check(t, staying(`var table = '${table}';${RAN}`, ['night']));
  t.ok(hasFetched(proxied, 'night.js'), 'its file is fetched');
});

// The host and the folder differ from side to side and from case to case.
const logUrl = (url) => `log.push(${url}.split('/').pop());`;
const OWN_URL = ['night.js?ver=1'];
const BY_URL = `document.querySelector('script[src*="night.js"]')`;
const BY_ID = `document.getElementById('night-js')`;

checkEach(t, {
  'a staying file reads its URL from currentScript': staying(
    logUrl('document.currentScript.src'),
    OWN_URL,
  ),
  'a staying file reads its URL from an alias of currentScript': staying(
    `(function (d) { var own = d.currentScript; ${logUrl(`own.getAttribute('src')`)} })(document);`,
    OWN_URL,
  ),
  'a staying file finds itself by its URL': staying(logUrl(`${BY_URL}.src`), OWN_URL),
  'a staying file finds itself by its id, and reads its URL': staying(
    logUrl(`${BY_ID}.src`),
    OWN_URL,
  ),
  'a staying file takes the last script for itself, and reads its URL': staying(
    `var all = document.getElementsByTagName('script'); ${logUrl('all[all.length - 1].src')}`,
    OWN_URL,
  ),
  'a staying file finds its name in a stack trace': staying(
    `log.push(String(/night\\.js/.test(new Error().stack)));`,
    ['true'],
  ),
  'a staying file reads the data attributes of its element': staying(
    'log.push(document.currentScript.dataset.scheme);',
    ['dark'],
    { head: enqueued('night', 'data-scheme="dark"') + JQUERY },
  ),

  "a staying file's import() resolves against the file's folder": {
    ...staying('', [], {
      head: `<script src="scheme/night.js"></script>${JQUERY}`,
      files: {
        'scheme/night.js': `${SET_NIGHT}
          import('./part.js').then(function (part) { log.push('async ' + part.folder); });`,
        'scheme/part.js': `export const folder = 'scheme';`,
        'part.js': `export const folder = 'page';`,
      },
    }),
    act: (page) => comesTrue(page, () => window.log.length === 2),
    log: ['footer', 'async scheme'],
  },

  'a script in the head finds a staying file by its URL': staying('', OWN_URL, {
    head: enqueued('night') + JQUERY + inline(logUrl(`${BY_URL}.src`)),
  }),
  'a script in the content finds a staying file by its id': staying('', ['script'], {
    content: inline(`log.push(${BY_ID}.localName);`),
  }),
  'a footer file finds a staying file by its id, and reads its URL': staying('', OWN_URL, {
    files: { 'footer.js': `${logUrl(`jQuery('#night-js').attr('src')`)} log.push('footer');` },
  }),
  'a footer file finds a staying file among the URLs of all scripts': staying('', ['1'], {
    files: {
      'footer.js': `var urls = Array.from(document.scripts, function (script) { return script.src; });
        log.push(String(urls.filter(function (url) { return /night/.test(url); }).length));
        log.push('footer');`,
    },
  }),

  'a staying file keeps a closing script tag in its text': staying(
    `log.push('</script><p>', String.raw\`</SCRIPT >\`);`,
    ['</script><p>', '</SCRIPT >'],
  ),
  'a staying file keeps the opening of a comment and a script tag in its text': staying(
    `log.push('<!--<script>', /<!--/.source);`,
    ['<!--<script>', '<!--'],
  ),
  // The HTML parser changes both in an inline script.
  'a staying file keeps its carriage returns and its NUL': staying(
    `log.push(escape(function () {\r\n}), escape('\0'));`,
    [escape('function () {\r\n}'), '%00'],
  ),

  'a staying file is strict if it says so, and the next script is not': staying(
    `"use strict"; var floor = 3; log.push(typeof function () { return this; }());`,
    ['undefined', 'object 3'],
    {
      head:
        enqueued('night') +
        inline(`log.push(typeof function () { return this; }() + ' ' + window.floor);`) +
        JQUERY,
      paintsWithout: WITHOUT_ANY,
    },
  ),

  "a staying file's onload runs, before the next script": staying(RAN, ['night', 'load', 'next'], {
    head: enqueued('night', `onload="log.push('load')"`) + inline(`log.push('next');`) + JQUERY,
  }),
});

const encoded = (text, encoding) => Buffer.from(`${text}${SET_NIGHT}`, encoding);
const logging = (text) => `log.push('${text}');`;

/** A file that declares no encoding is read in its page's, rightly or not. */
const ENCODED_FILES = {
  'declared as UTF-8': {
    bytes: encoded(logging('é→'), 'utf8'),
    type: 'text/javascript; charset=utf-8',
    reads: { 'utf-8': 'é→', 'windows-1252': 'é→' },
  },
  'declared as windows-1252': {
    bytes: encoded(logging('é'), 'latin1'),
    type: 'text/javascript; charset=windows-1252',
    reads: { 'utf-8': 'é', 'windows-1252': 'é' },
  },
  'with a byte order mark': {
    bytes: encoded(`\uFEFF${logging('é→')}`, 'utf8'),
    reads: { 'utf-8': 'é→', 'windows-1252': 'é→' },
  },
  'in undeclared UTF-8': {
    bytes: encoded(logging('é'), 'utf8'),
    reads: { 'utf-8': 'é', 'windows-1252': 'Ã©' },
  },
  'in undeclared windows-1252': {
    bytes: encoded(logging('é'), 'latin1'),
    reads: { 'utf-8': '\uFFFD', 'windows-1252': 'é' },
  },
};

for (const [how, { bytes, type = 'text/javascript', reads }] of Object.entries(ENCODED_FILES)) {
  for (const [charset, text] of Object.entries(reads)) {
    t.test(`a staying file ${how} has the origin's text in a ${charset} page`, (t) =>
      check(
        t,
        staying('', [text], {
          headers: { 'content-type': `text/html; charset=${charset}` },
          files: { 'night.js': file('night.js', bytes, { 'content-type': type }) },
        }),
      ),
    );
  }
}

const withIntegrity = (hash) => ({
  head: enqueued('night', `integrity="${hash}"`) + JQUERY,
  files: { 'night.js': RAN + SET_NIGHT },
});

t.test('a staying file whose integrity matches runs', (t) =>
  check(t, staying('', ['night'], withIntegrity(digest(RAN + SET_NIGHT)))),
);

// The browser reports the refusal as an error, which `check` allows no page.
t.test('a staying file whose integrity does not match never runs', async (t) => {
  const visits = await load(withIntegrity(digest('another release')));
  t.match(visits.direct.errors.join('\n'), /integrity/, 'the origin has it refused');
  t.strictSame(visits.direct.log, ['footer'], 'it does not run at the origin');
  for (const [subject, [actual, expected]] of Object.entries(likenesses(visits))) {
    t.strictSame(actual, expected, subject, { outcome: visits.proxied.outcome });
  }
});

const SELF = `script-src 'self'`;
const NONCE = 'nonce="bGlmdA"';
const START_FILE = { first: enqueued('start'), files: { 'start.js': START_LOG } };

checkEach(t, {
  "a staying file runs under script-src 'self'": staying(RAN, ['night'], {
    ...START_FILE,
    headers: { 'content-security-policy': SELF },
  }),
  "a staying file runs under script-src 'self' in a meta tag": staying(RAN, ['night'], {
    ...START_FILE,
    first: `<meta http-equiv="Content-Security-Policy" content="${SELF}">${START_FILE.first}`,
  }),
  "a staying file runs where a hash cancels 'unsafe-inline'": staying(RAN, ['night'], {
    headers: { 'content-security-policy': `${SELF} 'unsafe-inline' '${digest(START_LOG)}'` },
  }),
  'a staying file without a nonce runs where inline scripts need one': staying(RAN, ['night'], {
    headers: { 'content-security-policy': `${SELF} 'nonce-bGlmdA'` },
    first: inline(START_LOG, NONCE),
  }),
});

for (const [name, value] of [
  ['cache-control', 'no-store'],
  ['cache-control', 'private, max-age=600'],
  ['vary', 'Cookie'],
]) {
  t.test(`a staying file with ${name}: ${value} is the visitor's own copy`, async (t) => {
    function personal(request, response) {
      const reader = isFromHoistway(request) ? 'made for the proxy' : 'made for the visitor';
      file('night.js', logging(reader) + SET_NIGHT, { [name]: value })(request, response);
    }
    const { proxied } = await check(
      t,
      staying('', ['made for the visitor'], { files: { 'night.js': personal } }),
    );
    t.notMatch(proxied.html, /made for the proxy/, "Hoistway's copy is not in the page");
  });
}

const HTML = 'document.documentElement';
const SWAPS = {
  'className.replace': `${HTML}.className = ${HTML}.className.replace('no-js', 'js');`,
  'classList.replace': `${HTML}.classList.replace('no-js', 'js');`,
  'classList.remove and add': `${HTML}.classList.remove('no-js'); ${HTML}.classList.add('js');`,
  'a function of the root': `(function (e) { e.className = e.className.replace(/no-js/, 'js'); })(${HTML});`,
};

/** The shared markup has no class on its root, so the first script gives it one. */
const swapping = (head, plugin) => ({
  first: inline(`${START_LOG} ${HTML}.className = 'no-js';`),
  head: JQUERY + enqueued('plugin') + head,
  files: {
    'theme.css': large(`${THEME}.no-js h1{color:red}.js h1{color:green}`),
    'plugin.js': plugin,
  },
  delays: { 'jquery.js': 250 },
  eachFrame: titleColour,
  frames: [GREEN],
});

const PLUGIN = `jQuery.fn.lift = function () { return this; }; log.push('plugin');`;

for (const [form, swap] of Object.entries(SWAPS)) {
  t.test(`a class swap by ${form} runs before the first frame, and jQuery moves past it`, (t) =>
    check(t, {
      ...swapping(inline(swap), PLUGIN),
      log: ['plugin', 'footer'],
      paintsWithout: [...BLOCKERS, 'plugin.js'],
    }),
  );
}

checkEach(t, {
  "a class swap does not pass a file that reads the root's class": {
    ...swapping(inline(SWAPS['classList.replace']), `log.push(${HTML}.className);`),
    log: ['no-js', 'footer'],
  },
  'a class swap that tests for jQuery does not pass it': {
    ...swapping(inline(`if ('jQuery' in window) ${SWAPS['classList.replace']}`), PLUGIN),
    log: ['plugin', 'footer'],
  },
});

// It would stay for running text as code, though it does the same from anywhere.
const OPAQUE = `eval(atob('${btoa(`log.push('decoded ' + typeof jQuery);`)}'));`;
const MARKED = Buffer.from(`\uFEFF/* é */\r\n${OPAQUE}`);
const DECODED = ['decoded function', 'footer'];

const ADDED = JSON.stringify(ranked('added'));
const STYLE_ADDERS = {
  appends: `var style = document.createElement('style');
    style.textContent = ${ADDED};
    document.head.appendChild(style);`,
  // Such rules are lost if their element is moved afterwards.
  'fills with insertRule': `var style = document.createElement('style');
    document.head.appendChild(style);
    style.sheet.insertRule(${ADDED});`,
  'appends through jQuery': `jQuery('head').append('<style>' + ${ADDED} + '</style>');`,
};

const TRUSTING = {
  move: { trust: [OPAQUE, MARKED, ...Object.values(STYLE_ADDERS)].map(digest) },
};

const inFile = (source) => ({ head: JQUERY + enqueued('plugin'), files: { 'plugin.js': source } });
const inPage = (source) => ({ head: JQUERY + inline(source, 'id="plugin-js"') });

for (const [kind, holding, held] of [
  ['a file', inFile, [...BLOCKERS, 'plugin.js']],
  ['an inline script', inPage, BLOCKERS],
]) {
  const stays = (source, settings) => async (t) => {
    const { proxied } = await check(t, { ...holding(source), settings, log: DECODED });
    t.ok(isServedInHead(proxied, 'plugin-js'), 'it is in the head');
    t.ok(isServedInHead(proxied, 'jquery-js'), 'so is jQuery, before it');
  };
  t.test(`${kind} that runs text as code stays`, stays(OPAQUE));
  t.test(`${kind} that runs text as code moves when it is trusted`, (t) =>
    check(t, { ...holding(OPAQUE), settings: TRUSTING, log: DECODED, paintsWithout: held }),
  );
  t.test(`${kind} that was trusted stays again once it changes`, stays(`${OPAQUE}\n`, TRUSTING));
}

t.test('a file is trusted by its bytes, not by its decoded text', (t) =>
  check(t, {
    ...inFile(MARKED),
    settings: TRUSTING,
    log: DECODED,
    paintsWithout: [...BLOCKERS, 'plugin.js'],
  }),
);

t.test('trust in one script does not move the next, which needs the head', (t) =>
  check(t, {
    ...inFile(OPAQUE),
    head: JQUERY + enqueued('plugin') + inline('log.push(String(document.body));'),
    settings: TRUSTING,
    log: ['decoded function', 'null', 'footer'],
  }),
);

const OWNER = `<style id="wp-custom-css">${ranked('owner')}</style>`;
const SCRIPTS = JQUERY + enqueued('plugin');
const OWNERS_PLACES = {
  "ahead of the owner's later CSS": [{ head: SCRIPTS + OWNER }, ['base', 'added', 'owner']],
  'ahead of a style in the content': [{ head: SCRIPTS, lead: OWNER }, ['base', 'added', 'owner']],
  "after the owner's earlier CSS": [{ head: OWNER + SCRIPTS }, ['base', 'owner', 'added']],
};

for (const [adds, source] of Object.entries(STYLE_ADDERS)) {
  for (const [place, [parts, cascade]] of Object.entries(OWNERS_PLACES)) {
    t.test(`a style that a trusted, moved file ${adds} keeps its place ${place}`, (t) =>
      check(t, {
        ...parts,
        settings: TRUSTING,
        files: { 'theme.css': large(THEME + ranked('base')), 'plugin.js': source },
        probe: readCascade,
        found: cascade,
        paintsWithout: [...BLOCKERS, 'plugin.js'],
      }),
    );
  }
}

const WIDGET = `<script src="${FOREIGN}/widget.js" id="widget-js"></script>`;
const ORDERED_FILES = {
  'before.js': logging('before'),
  // Hoistway cannot read it, so nothing but its place can keep the body from it.
  'widget.js': `log.push('widget ' + typeof jQuery + ' ' + document.body);`,
  'after.js': `log.push('after ' + typeof jQuery);`,
  'last.js': logging('last'),
};
const AFTER_WIDGET = enqueued('after') + inline(logging('between')) + enqueued('last');

for (const [where, head, before, widget] of [
  ['after', JQUERY + enqueued('before') + WIDGET, ['jquery-js', 'before-js'], 'function'],
  ['before', enqueued('before') + WIDGET + JQUERY, ['before-js'], 'undefined'],
]) {
  t.test(`another host's script ${where} jQuery stays, and all keep their order`, async (t) => {
    const { proxied } = await check(t, {
      head: head + AFTER_WIDGET,
      files: ORDERED_FILES,
      // With the earlier files late, whatever is free to overtake them does.
      delays: { 'widget.js': 100, 'jquery.js': 150, 'after.js': 200 },
      log: ['before', `widget ${widget} null`, 'after function', 'between', 'last', 'footer'],
    });
    for (const id of [...before, 'widget-js']) {
      t.ok(isServedInHead(proxied, id), `#${id} is in the head`);
    }
  });
}

t.test('every script ends where the origin has it, whether it stayed or moved', (t) =>
  check(t, {
    ...staying(RAN, ['night', 'plugin', 'Lifts'], {
      head: enqueued('night') + SCRIPTS + OWNER,
      content: inline(`log.push(jQuery('h1').text());`, 'id="content-js"'),
      files: { 'plugin.js': PLUGIN },
    }),
    probe: () =>
      [...document.querySelectorAll('script[id$="-js"], #wp-custom-css')].map(
        ({ id, parentNode }) => `${parentNode.localName} ${id}`,
      ),
    found: [
      'head night-js',
      'head jquery-js',
      'head plugin-js',
      'head wp-custom-css',
      'main content-js',
      'body footer-js',
    ],
    paintsWithout: WITHOUT_ANY,
  }),
);
