import t from 'tap';
import { compareSnapshots } from '../../dist/check/compare/compare.js';
import { describeDifference } from './support/differences.js';
import { takeSnapshot } from '../../dist/check/browser/snapshot.js';
import { settle, VIEWPORTS } from './support/browser.js';
import { startStack } from './support/stack.js';

const { site, hoistway, browser } = await startStack(t, { wordpress: { separateAssets: false } });

/** Does the same on the origin's page and on Hoistway's, and compares what results. */
async function compareAfter(t, path, act) {
  const snapshots = [];
  for (const base of [site.url, hoistway.url]) {
    const page = await browser.newPage({ viewport: VIEWPORTS.phone });
    const sheets = [];
    page.on('request', (request) => sheets.push(request.url()));
    const response = await page.goto(base + path);
    if (base === hoistway.url) {
      t.match(response.headers()['x-hoistway'], /blocks=/);
      t.notOk(
        sheets.some((url) => url.includes('block-library/style')),
        'the library is not fetched',
      );
    }
    await act(page);
    await settle(page);
    snapshots.push(await takeSnapshot(page));
    await page.close();
  }
  t.strictSame(
    compareSnapshots(...snapshots)
      .slice(0, 10)
      .map(describeDifference),
    [],
  );
}

t.test("a navigation block's phone menu opens", (t) =>
  compareAfter(t, site.paths.layouts, async (page) => {
    await page.locator('.wp-block-navigation__responsive-container-open').first().click();
    await page.locator('.is-menu-open').waitFor();
    t.ok(await page.locator('.is-menu-open a').first().isVisible());
  }),
);

t.test('a gallery that a script inserts is styled as at the origin', (t) =>
  compareAfter(t, site.paths.sample, async (page) => {
    await page.evaluate(() => {
      const image = '<figure class="wp-block-image"><img alt="" width="90" height="60"></figure>';
      const gallery = `<figure class="wp-block-gallery has-nested-images columns-2">${image.repeat(3)}</figure>`;
      document.querySelector('.entry-content').insertAdjacentHTML('beforeend', gallery);
    });
    await page.waitForFunction(() =>
      [...document.querySelectorAll('link[rel=stylesheet]')].every((link) => link.sheet),
    );
  }),
);
