/**
 * Paint times from the origin and through Hoistway, in turn.
 * Usage: node bench/vitals.js [--themes a,b|all] [--networks 'Fast 4G'] [--runs N] [--chart FILE]
 */
import { writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { barChart } from '../dist/check/chart.js';
import { networks, readVitals, throttle } from '../dist/check/vitals.js';
import { startBrowser, VIEWPORTS } from '../test/e2e/browser.js';
import { startHoistway, warm } from '../test/e2e/hoistway.js';
import { startWordPress } from '../test/e2e/wordpress/site.js';
import { median, printTable } from './figures.js';

const { values: options } = parseArgs({
  options: {
    themes: { type: 'string', default: 'twentytwentyone,twentytwentythree' },
    networks: { type: 'string', default: Object.keys(networks).join() },
    runs: { type: 'string', default: '7' },
    chart: { type: 'string' },
  },
});

/** A first and a repeat view by one new visitor. */
async function visitTwice(url, network) {
  const page = await browser.newPage({ viewport: VIEWPORTS.desktop });
  await throttle(page, network);
  const views = {};
  for (const view of ['first', 'repeat']) {
    // This also starts the renderer, which would otherwise be timed.
    await page.goto(new URL('/robots.txt', url).href);
    // A new window keeps a small machine busy for a while, which would be timed on both sides.
    await page.waitForTimeout(view === 'first' ? 700 : 200);
    await page.goto(url);
    views[view] = await readVitals(page);
  }
  await page.close();
  return views;
}

async function measure(network) {
  const visits = [[], []];
  for (let run = 0; run < Number(options.runs); run++) {
    for (const side of run % 2 ? [1, 0] : [0, 1]) {
      visits[side].push(
        await visitTwice([site.url, hoistway.url][side] + site.paths.sample, network),
      );
    }
  }
  return (read) => visits.map((side) => median(side.map(read)));
}

const change = (pair, digits = 0) => pair.map((value) => value.toFixed(digits)).join(' → ');
const withRatio = (pair) => `${change(pair)} (${(pair[1] / pair[0]).toFixed(2)})`;

const site = await startWordPress();
const hoistway = await startHoistway(site.url);
const browser = await startBrowser();
try {
  console.log(
    `WordPress ${site.version}, Chromium ${browser.version()}, median of ${options.runs}`,
  );
  const rows = [];
  const bars = [];
  for (const theme of options.themes === 'all' ? site.themes : options.themes.split(',')) {
    await site.configure({ theme });
    await warm(hoistway, site.paths.sample);
    for (const network of options.networks.split(',')) {
      const both = await measure(networks[network]);
      const lcp = both(({ first }) => first.lcp);
      bars.push({ label: `${theme}, ${network}`, before: lcp[0], after: lcp[1] });
      rows.push([
        theme,
        network,
        withRatio(lcp),
        change(both(({ first }) => first.fcp)),
        withRatio(both(({ repeat }) => repeat.lcp)),
        change(both(({ repeat }) => repeat.fcp)),
        change(
          both(({ first }) => first.cls),
          3,
        ),
        change(both(({ first }) => first.blockingSheets.length + first.blockingScripts.length)),
        change(
          both(({ first }) => first.htmlBytes / 1000),
          1,
        ),
        change(both(({ first }) => first.totalBytes / 1000)),
      ]);
    }
  }
  printTable(
    [
      'Theme',
      'Network',
      'LCP',
      'FCP',
      'Repeat LCP',
      'Repeat FCP',
      'CLS',
      'Blocking',
      'HTML KB',
      'All KB',
    ],
    rows,
  );
  if (options.chart)
    writeFileSync(options.chart, barChart('Largest Contentful Paint, first view', bars).text);
} finally {
  await browser.close();
  await hoistway.stop();
  await site.stop();
}
