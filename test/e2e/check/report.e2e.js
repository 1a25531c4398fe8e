import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import t from 'tap';
import { startSite } from '../../../demo/site.js';
import { startBrowser, VIEWPORTS } from '../support/browser.js';
import { check } from './support.js';

t.test('the report of a sitemap needs no other file, and fits both widths', async (t) => {
  const site = await startSite();
  t.teardown(() => site.close());
  const report = join(t.testdir(), 'report.html');
  const args = [site.url, '--sitemap', '--limit', '2', '--report', report];
  const { status, stderr } = await check(t, args);
  t.equal(status, 0);
  t.match(stderr, /\[1\/2\] .*\n\[2\/2\] /);

  const browser = await startBrowser();
  t.teardown(() => browser.close());
  for (const viewport of Object.values(VIEWPORTS)) {
    const tab = await browser.newPage({ viewport });
    const requests = [];
    tab.on('request', (request) => requests.push(request.url()));
    await tab.goto(pathToFileURL(report).href);
    t.equal(await tab.textContent('h1'), 'Both pages look and work the same through Hoistway.');
    t.equal(requests.filter((url) => !url.startsWith('data:')).length, 1);
    t.ok(await tab.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
    const widths = await tab.$$eval('.film img', (all) => all.map((image) => image.naturalWidth));
    t.ok(widths.length >= 4 && widths.every(Boolean), 'the filmstrips have pictures');
  }
});
