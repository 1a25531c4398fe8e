import { join } from 'node:path';
import t from 'tap';
import { startSite } from '../../demo/site.js';
import { startWatched } from '../admin/stack.js';
import { answer, request, startOrigin } from '../support/servers.js';
import { startBrowser, VIEWPORTS } from './support/browser.js';

const browser = await startBrowser();
t.teardown(() => browser.close());

/** Opens the status page. `complaints` gathers console errors, which include CSP violations. */
async function open(t, admin, options) {
  const page = await browser.newPage(options);
  t.teardown(() => page.close());
  const complaints = [];
  page.on('console', (message) => complaints.push(message.text()));
  const response = await page.goto(admin.url);
  return { page, response, complaints };
}

const heightOf = (page) => page.evaluate(() => document.documentElement.scrollHeight);
const overflows = (page) => page.evaluate(() => document.documentElement.scrollWidth > innerWidth);

t.test('shows health, what was done to each sheet, and the cache', async (t) => {
  const site = await startSite();
  t.teardown(() => site.close());
  const { proxy, admin } = await startWatched(t, site);
  await request(proxy, '/account/', { headers: { cookie: 'wordpress_logged_in_a=1' } });
  for (const path of site.paths.toReversed()) await request(proxy, path);

  for (const [name, viewport] of Object.entries(VIEWPORTS)) {
    const { page, complaints } = await open(t, admin, { viewport });
    t.equal(await page.innerText('h1'), 'Hoistway is ready');
    t.match(await page.innerText('article'), 'The page cache is off.');
    t.ok((await heightOf(page)) < 1.5 * viewport.height, `is short on a ${name}`);
    for (const id of ['pages', 'cache']) await page.click(`#${id} h2`);
    await page.click('#pages details details summary');
    t.match(await page.innerText('#pages details details[open]'), /wp-block-library[^]*nlined/);
    t.match(await page.innerText('#cache'), /\.css[^]*Fresh for/);
    await page.click('summary:has-text("/account/")');
    t.match(await page.innerText('#pages'), 'The visitor is logged in to WordPress.');
    t.notOk(await overflows(page), `fits a ${name}`);
    t.same(complaints, []);
    if (process.env.SCREENSHOTS) {
      await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`), fullPage: true });
    }
  }
});

t.test('shows hostile text as text, and no query of a page', async (t) => {
  const hostile = '</td></table><img src=x onerror=alert(1)><script>alert(1)</script>é';
  const head = `<meta charset=utf-8><style id="${hostile}\u202e${'w'.repeat(5000)}">p{color:red}</style>
    <link rel=stylesheet href="/a.css?ver=${encodeURIComponent(hostile)}&key=sesame">
    <link rel=stylesheet href="#self"><link rel=stylesheet href="javascript:alert(1)">`;
  const html = answer(`<!doctype html><html><head>${head}</head><body><p>Hi</body></html>`);
  const { proxy, admin } = await startWatched(t, await startOrigin(t, html));
  await request(proxy, '/"><svg/onload=alert(1)>?key=sesame');

  const { page, response, complaints } = await open(t, admin, { viewport: VIEWPORTS.phone });
  t.match(response.headers()['content-security-policy'], /^default-src 'none'; style-src 'sha256-/);
  for (const summary of await page.locator('summary').all()) await summary.click();
  t.equal(await page.locator('script, img, svg, [onerror], [onload]').count(), 0);
  t.match(await page.innerText('#pages'), '/"><svg/onload=alert(1)>');
  t.match(await page.innerText('#pages'), `${hostile}\ufffd`);
  t.match(await page.innerText('#cache'), hostile);
  t.notMatch(await response.text(), 'sesame');
  t.notOk(await overflows(page));
  t.same(complaints, []);
});

t.test('a browser logs in with the token, and another site’s form cannot purge', async (t) => {
  const token = 'sixteen-characters';
  const other = await startOrigin(t, answer('<form method=post><button>Go</button></form>'));
  const { admin } = await startWatched(t, other, { admin: { token } });
  const { page, response } = await open(t, admin, {
    extraHTTPHeaders: { 'x-forwarded-for': '192.0.2.1' },
    httpCredentials: { username: 'any', password: token },
  });
  t.equal(response.status(), 200);
  await page.goto(other.url);
  await page.evaluate((action) => (document.forms[0].action = action), `${admin.url}/purge`);
  const [purge] = await Promise.all([page.waitForResponse('**/purge'), page.click('button')]);
  t.equal(purge.status(), 403);
});
