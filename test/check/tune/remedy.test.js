import t from 'tap';
import { findRemedy } from '../../../dist/check/tune/remedy.js';

const helps = { helps: true, note: 'all are stored.' };
const forbidden = { helps: false, note: 'none is stored.' };
const differs = { helps: false, note: 'they differ.', differsAt: '/' };
const html = '<script src="/plugins/pixelyoursite/a.js">';
const seen = { html, blocking: new Set(['PHPSESSID']) };
const byBrowser = (patch) =>
  patch['pageCache.variantHeaders']?.includes('User-Agent') ? helps : differs;

t.test('a site that needs none, or that none helps, gets no remedy', async (t) => {
  t.equal(await findRemedy([], seen, helps, t.fail), undefined);
  t.equal(await findRemedy(['id'], seen, forbidden, () => forbidden), undefined);
  t.equal(await findRemedy([], seen, differs, () => differs), undefined);
});

t.test('one remedy has all the cookies, and the header that a page differs by', async (t) => {
  const { patch, note } = await findRemedy(['PHPSESSID', 'id'], seen, forbidden, byBrowser);
  t.strictSame(patch, {
    'pageCache.ignoredCookies': ['PHPSESSID', 'id'],
    'pageCache.variantHeaders': ['User-Agent'],
  });
  t.match(note, /^PHPSESSID \(PixelYourSite\), id keep .* \/ differs by User-Agent\./);
});

t.test('where ignoring a cookie does not help, the owner is sent to the plugin', async (t) => {
  const told = await findRemedy(['PHPSESSID'], seen, forbidden, () => forbidden);
  t.match(told, /Ignoring it is not enough: none is stored\. .*session/);
});
