import { createHash } from 'node:crypto';
import t from 'tap';
import { launchBrowser } from '../../../../dist/check/browser/launch.js';
import { compareSnapshots } from '../../../../dist/check/compare/compare.js';
import { describeDifference } from '../../support/differences.js';
import {
  css,
  googleSheet,
  js,
  open,
  startHosts,
  startReplica,
} from '../../../features/remote/site.js';
import { answer, request, startOrigin } from '../../../support/servers.js';
import { findHeadlessShell, visit } from '../../support/browser.js';
import { large, page } from '../../hazards/support/page.js';
import { COMMON_FILES } from '../../hazards/support/site.js';
import { SQUARE_FONT } from '../../hazards/support/square-font.js';
import { comesTrue } from '../../hazards/support/tab.js';

const icons = large('h1{color:teal}.late{width:77px}');
const integrity = `sha512-${createHash('sha512').update(icons).digest('base64')}`;
let held = Promise.resolve();
const slow = (listener) => async (req, res) => listener(req, res, await held);
const hosts = await startHosts(t, {
  'cdnjs.cloudflare.com': slow(css(icons)),
  'code.jquery.com': slow(js(COMMON_FILES['jquery.js'])),
  'fonts.googleapis.com': googleSheet,
  'fonts.gstatic.com': answer(SQUARE_FONT, { 'content-type': 'font/ttf', ...open }),
});
const html = page({
  sheets: `<link rel="preconnect" href="https://fonts.gstatic.com" crossorigin>
<link rel="stylesheet" id="fonts-css" href="https://fonts.googleapis.com/css2?family=Lato">
<link rel="stylesheet" href="https://cdnjs.cloudflare.com/icons/6.1.0/all.css" integrity="${integrity}" crossorigin="anonymous" referrerpolicy="no-referrer">
<link rel="stylesheet" href="/theme.css">`,
  head: '<script src="https://code.jquery.com/jquery-3.7.1.min.js"></script>',
});
const origin = await startOrigin(t, {
  '/': answer(html),
  '/theme.css': css(
    '@import url(https://fonts.googleapis.com/css2?family=Abel);' +
      large('h1{font-family:Lato}p{font-family:Abel}'),
  ),
  '/footer.js': js(
    `jQuery('footer').addClass('la' + 'te'); document.body.style.top = jQuery('footer').width() + 'px';`,
  ),
});
const replica = await startReplica(t, origin, hosts);
const browser = await launchBrowser({
  path: findHeadlessShell(),
  args: [
    `--host-resolver-rules=MAP * 127.0.0.1:${hosts.port}, EXCLUDE 127.0.0.1`,
    '--no-proxy-server',
    '--ignore-certificate-errors',
  ],
});
t.teardown(() => browser.close());
await request(replica, '/');

t.test('the page ends as it does at the origin', async (t) => {
  const [direct, proxied] = [await visit(browser, origin.url), await visit(browser, replica.url)];
  t.notMatch(proxied.headers['x-hoistway'], 'blocking');
  t.equal(
    proxied.snapshot.get('html > body').style.get('top'),
    '77px',
    'the footer script has the whole sheet',
  );
  t.strictSame(compareSnapshots(direct.snapshot, proxied.snapshot).map(describeDifference), []);
});

t.test('it paints without the CDNs, and asks Google for nothing', async (t) => {
  let release;
  held = new Promise((resolve) => (release = resolve));
  const tab = await browser.newPage();
  const asked = [];
  tab.on('request', (one) => asked.push(one.url()));
  await tab.goto(replica.url, { waitUntil: 'commit' });
  t.ok(
    await comesTrue(tab, () => performance.getEntriesByName('first-contentful-paint').length > 0),
  );
  t.ok(
    await comesTrue(
      tab,
      () => [...document.fonts].filter((face) => face.status === 'loaded').length >= 2,
    ),
  );
  t.equal(
    await tab.evaluate(() => getComputedStyle(document.querySelector('h1')).color),
    'rgb(0, 128, 128)',
  );
  release();
  await tab.waitForLoadState('load');
  t.same(
    asked.filter((url) => /^https:\/\/fonts\./.test(url) || url.includes('greek')),
    [],
  );
});
