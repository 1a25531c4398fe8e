import t from 'tap';
import { compareSnapshots } from '../../dist/check/compare/compare.js';
import { describeDifference } from './support/differences.js';
import { takeSnapshot } from '../../dist/check/browser/snapshot.js';
import { readVitals } from '../../dist/check/timing/vitals.js';
import { settle, VIEWPORTS } from './support/browser.js';
import { holdSheets, parsedToGate } from './support/held-sheets.js';
import { compareThroughHoistway, warm } from './support/hoistway.js';
import { THEMES } from './support/requirements.js';
import { startStack } from './support/stack.js';

const { site, hoistway, browser } = await startStack(t);
const differences = (...snapshots) =>
  compareSnapshots(...snapshots)
    .slice(0, 10)
    .map(describeDifference);

/** Footer scripts have not run at the first paint, so they are kept from running on either side. */
async function firstPaint(base, path) {
  const page = await browser.newPage({ viewport: VIEWPORTS.desktop });
  await page.route(base + path, async (route) => {
    const response = await route.fetch();
    const html = await response.text();
    const [head, body] = html.split(/(?=<body)/);
    const inert = body.replace(/<script(?![^>]*data-hoistway)/g, '<script type="text/plain"');
    await route.fulfill({ response, body: head + inert });
  });
  const release = await holdSheets(page, (url) => url.startsWith(hoistway.url));
  await page.goto(base + path, { waitUntil: base === site.url ? 'load' : 'commit' });
  await parsedToGate(page);
  await page.waitForFunction(() => performance.getEntriesByName('first-contentful-paint').length);
  await settle(page);
  const snapshot = await takeSnapshot(page);
  release();
  await page.close();
  return snapshot;
}

for (const theme of site.themes) {
  t.test(`no stylesheet of the site blocks rendering in ${theme}`, async (t) => {
    await site.configure({ theme });
    for (const path of [site.paths.sample, site.paths.layouts]) {
      await warm(hoistway, path);
      const page = await browser.newPage();
      await page.goto(hoistway.url + path);
      const { blockingSheets } = await readVitals(page);
      t.strictSame(
        blockingSheets.filter((url) => url.startsWith(hoistway.url)),
        [],
        path,
      );
      await page.close();
    }
  });
}

for (const theme of process.env.THEMES?.split(',') ?? THEMES) {
  t.test(`${theme} is right before any stylesheet arrives, and after`, async (t) => {
    await site.configure({ theme });
    for (const path of [site.paths.sample, site.paths.blocks]) {
      await warm(hoistway, path);
      const held = differences(
        await firstPaint(site.url, path),
        await firstPaint(hoistway.url, path),
      );
      t.strictSame(held, [], `${path} with stylesheets held back`);
      for (const javaScriptEnabled of [true, false]) {
        const { summary } = await compareThroughHoistway(browser, hoistway, path, {
          javaScriptEnabled,
        });
        t.strictSame(summary, [], `${path} with JavaScript ${javaScriptEnabled ? 'on' : 'off'}`);
      }
    }
  });
}

// Client-side pagination came with WordPress 6.4.
if (parseFloat(site.version) >= 6.5) {
  for (const theme of ['twentytwentyone', 'twentytwentythree']) {
    t.test(`a Query block is still styled after two page turns in ${theme}`, async (t) => {
      await site.configure({ theme });
      const snapshots = [];
      for (const base of [site.url, hoistway.url]) {
        const page = await browser.newPage();
        await page.goto(base + site.paths.query, { waitUntil: 'networkidle' });
        await page.evaluate(() => (window.sameDocument = true));
        for (const number of [2, 3]) {
          await page.locator('.wp-block-query-pagination-next').click();
          await page.locator('.page-numbers.current', { hasText: String(number) }).waitFor();
        }
        t.ok(await page.evaluate(() => window.sameDocument), 'the router turned the pages');
        await page.mouse.move(0, 0);
        await page.waitForTimeout(1000);
        snapshots.push(await takeSnapshot(page));
        await page.close();
      }
      t.strictSame(differences(...snapshots), []);
    });
  }
} else {
  console.error('LEFT OUT: client-side pagination. Set WORDPRESS_DIR to WordPress 6.5 or later.');
}
