import t from 'tap';
import { compareSnapshots } from '../../dist/check/compare/compare.js';
import { describeDifference } from './support/differences.js';
import { visit } from './support/browser.js';
import { compareThroughHoistway, startHoistway, warm } from './support/hoistway.js';
import { startStack } from './support/stack.js';

// From 6.9 on WordPress hoists for itself, which would leave Hoistway nothing to move.
const IN_FOOTER = {
  separateAssets: true,
  php: "add_filter('wp_should_output_buffer_template_for_enhancement', '__return_false', PHP_INT_MAX);",
};

const wxr = process.env.THEME_UNIT_TEST;
const { site, hoistway, browser } = await startStack(t, { wordpress: { wxr } });

const paths = [site.paths.blocks, site.paths.layouts];
if (wxr) paths.push(site.imported.find(({ title }) => title === 'Block category: Common').path);

/**
 * The two modes load different rules, which no order can mend. Only the single library has the
 * Footnotes block's counter: the one difference that WordPress 6.9's own hoisting leaves. Before
 * 6.9, only the separate sheets define the editor's variables.
 */
function isInOneModeOnly({ property, expected }) {
  if (property === 'counter-reset') return expected === 'footnotes 0';
  return /^--wp-(admin|block-synced|bound-block)-/.test(property) && expected === '';
}

function departures(single, { snapshot }) {
  return compareSnapshots(single.snapshot, snapshot)
    .filter((difference) => !isInOneModeOnly(difference))
    .slice(0, 10)
    .map(describeDifference);
}

for (const path of paths) {
  t.test(`separate block styles of ${path} take the single library's order`, async (t) => {
    await site.configure({ separateAssets: false });
    await warm(hoistway, path);
    const single = await visit(browser, site.url + path);

    await site.configure(IN_FOOTER);
    const { direct, proxied, outcome } = await compareThroughHoistway(browser, hoistway, path);
    t.ok(
      direct.bodyStyles.some((id) => id.startsWith('wp-block-')),
      'the origin prints block styles in the body',
    );
    t.not(departures(single, direct).length, 0, 'which changes its look');

    t.match(outcome, /^rewritten/);
    t.strictSame(proxied.bodyStyles, [], 'no style is left in the body');
    t.strictSame(departures(single, proxied), []);
  });
}

t.test("hoisting in the order served keeps the origin's look", async (t) => {
  await site.configure(IN_FOOTER);
  const served = await startHoistway(site.url, { hoist: { order: 'served' } });
  t.teardown(() => served.stop());

  const { proxied, summary } = await compareThroughHoistway(browser, served, site.paths.blocks);
  t.strictSame(proxied.bodyStyles, []);
  t.strictSame(summary, []);
});
