/** A page whose first file is a consent tool, which watches the page being built. */
import { enqueued, inline, JQUERY } from './support/page.js';
import { picture } from './support/picture.js';

// It keeps sets, as an element that changes its place is reported again.
const CONSENT = `(function () {
  var seen = new Set(), held = new Set();
  function inspect(node) {
    if (!/^(SCRIPT|IFRAME|IMG)$/.test(node.nodeName) || !node.id) return;
    seen.add(node.id);
    if (!node.hasAttribute('data-purpose') || held.has(node)) return;
    held.add(node);
    if (node.nodeName === 'SCRIPT') node.type = 'text/plain';
    else node.removeAttribute('src');
  }
  new MutationObserver(function (records) {
    records.forEach(function (record) { record.addedNodes.forEach(inspect); });
  }).observe(document.documentElement, { childList: true, subtree: true });
  window.consent = { seen: seen, held: held };
})();`;

const FOOTER = `log.push('saw ' + Array.from(consent.seen).sort().join(' '));
  log.push('held ' + Array.from(consent.held, function (node) { return node.id; }).sort().join(' '));
  log.push('with a source ' + jQuery('#map[src], #pixel[src]').length);`;

const TRACKS = 'data-purpose="statistics"';

// A held element's request would race with the tool, so these have none.
const MAP = `<iframe id="map" src="data:text/html,Map" ${TRACKS}></iframe>`;
const PIXEL = `<img id="pixel" src="data:image/png;base64,${picture(1, 1).toString('base64')}"
  width="1" height="1" alt="" ${TRACKS}>`;

export const consentPage = {
  head: [
    enqueued('consent'),
    JQUERY,
    enqueued('plugin'),
    enqueued('tracker', TRACKS),
    inline(`log.push('counted in the head');`, `id="head-count" ${TRACKS}`),
  ].join('\n'),
  lead: `<img id="photo" src="photo.png" width="8" height="8" alt="">${PIXEL}`,
  content: MAP + inline(`log.push('counted in the content');`, `id="content-count" ${TRACKS}`),
  files: {
    'consent.js': CONSENT,
    'plugin.js': `jQuery.fn.lift = function () { return this; }; log.push('plugin');`,
    'tracker.js': `log.push('tracked with ' + typeof jQuery.fn.lift);`,
    'photo.png': picture(8, 8),
    'footer.js': FOOTER,
  },
  log: [
    'plugin',
    'saw content-count footer-js head-count jquery-js map photo pixel plugin-js tracker-js',
    'held content-count head-count map pixel tracker-js',
    'with a source 0',
  ],
};
