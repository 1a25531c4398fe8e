/** What other code does to the page while the parser waits for the moved scripts. */
import { hash } from 'node:crypto';
import t from 'tap';
import { startHarness } from './support/harness.js';
import { enqueued, FOREIGN, inline, JQUERY } from './support/page.js';

const { checkEach } = await startHarness(t);

/** Another host's widget, which acts as soon as the content is there. */
const widget = (source) => ({
  head: `<script async src="${FOREIGN}/widget.js"></script>${JQUERY}${enqueued('plugin')}`,
  files: {
    'plugin.js': `log.push('plugin');`,
    'widget.js': `(function poll() {
      if (!document.querySelector('footer')) return setTimeout(poll, 5);
      ${source}
    })();`,
  },
  delays: { 'jquery.js': 500, 'footer.js': 700 },
  log: ['plugin', 'footer'],
  paintsWithout: ['jquery.js'],
});

const ADD_BANNER = `var banner = document.createElement('div');
  banner.id = 'banner';
  banner.innerHTML = 'Cookies<script type="text/plain" id="choices"><\\/script>';
  document.body.appendChild(banner);`;
const WRAP_BODY = `var wrapper = document.createElement('div');
  wrapper.append(...document.body.childNodes);
  document.body.append(wrapper);`;

checkEach(t, {
  'a banner that is appended to the body stays in the body': {
    ...widget(ADD_BANNER),
    probe: () =>
      ['banner', 'jquery-js', 'plugin-js'].map(
        (id) => document.getElementById(id).parentNode.localName,
      ),
    found: ['body', 'head', 'head'],
  },

  "a wrapper around the body's children does not hang the page": {
    ...widget(WRAP_BODY),
    probe: () => document.querySelectorAll('head #jquery-js, head #plugin-js, template').length,
    found: 2,
  },

  'a gate in a form works whatever its fields are called': {
    head: JQUERY,
    content: `<form><input name="contains">${inline(`jQuery('form').addClass('ready');`)}</form>`,
    probe: () => document.querySelectorAll('head #jquery-js, template').length,
    found: 1,
    paintsWithout: ['jquery.js'],
  },

  "a frame of the same site finds its parent's jQuery": {
    head: JQUERY,
    content: '<iframe src="frame.html"></iframe>',
    files: {
      'frame.html': (_request, response) =>
        response
          .writeHead(200, { 'content-type': 'text/html' })
          .end(inline('parent.seen = typeof parent.jQuery;')),
    },
    delays: { 'jquery.js': 400 },
    probe: () => window.seen,
    found: 'function',
    paintsWithout: ['jquery.js'],
  },

  "a callback for another host's script is never there before jQuery": {
    head:
      `<script async src="${FOREIGN}/consent.js"></script>${JQUERY}` +
      inline('function onConsent() { window.seen = typeof jQuery; }'),
    files: {
      'consent.js':
        '(function poll() { window.onConsent ? onConsent() : setTimeout(poll, 5); })();',
    },
    delays: { 'jquery.js': 400, 'footer.js': 600 },
    probe: () => window.seen,
    found: 'function',
    paintsWithout: ['jquery.js'],
  },
});

const ADD_STYLE = `var style = document.createElement('style');
  style.textContent = 'h1{color:red}';
  document.head.appendChild(style);`;
const OWNER = '<style>h1{color:green}</style>';
const TRUSTING = { move: { trust: [`sha256-${hash('sha256', ADD_STYLE, 'base64')}`] } };
const ADD_SCRIPT = `var added = document.createElement('script');
  added.text = 'window.hasAdded = true';
  document.body.appendChild(added);`;
const INTRUDERS = {
  banner: ADD_BANNER,
  wrapper: WRAP_BODY,
  script: ADD_SCRIPT,
  'wrapper and a script': WRAP_BODY + ADD_SCRIPT,
};

/** A slow processor or a packet's end can stop the parser between a moved script and its mark. */
for (const [name, source] of Object.entries(INTRUDERS)) {
  checkEach(t, {
    [`a ${name} just before a moved script leaves the script and its style their places`]: {
      head: `<script async src="${FOREIGN}/widget.js"></script>${enqueued('plugin')}${OWNER}${JQUERY}`,
      files: {
        'plugin.js': ADD_STYLE,
        // At the origin, which has no mark, it acts while the footer's script is awaited.
        'widget.js': `(function poll() {
          if (!document.querySelector('body template, #footer-js')) return setTimeout(poll, 5);
          ${source}
        })();`,
      },
      settings: TRUSTING,
      pauseAt: /(?=<script src="plugin\.js)/,
      delays: { 'footer.js': 300 },
      probe: () => [
        document.getElementById('plugin-js').parentNode.localName,
        getComputedStyle(document.querySelector('h1')).color,
      ],
      found: ['head', 'rgb(0, 128, 0)'],
      paintsWithout: ['jquery.js'],
    },
  });
}
