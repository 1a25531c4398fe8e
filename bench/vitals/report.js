/** The results as tables, a chart and JSON. */
import { barChart } from '../../dist/check/report/chart.js';
import { geometricMean, median, printTable } from '../results/figures.js';
import { HOISTWAY, ORIGIN } from './sides/sides.js';

const FIGURES = ['fcp', 'lcp', 'dcl', 'cls', 'htmlBytes', 'totalBytes'];
const TITLES = { first: 'First view', repeat: 'Repeat view', next: 'Next page' };
const HEADER = ['Page', 'Side', 'FCP', 'LCP', 'DCL', 'CLS', 'HTML KB', 'All KB', 'LCP element'];

const eachFigure = (compute) => Object.fromEntries(FIGURES.map((name) => [name, compute(name)]));
const mediansOf = ({ runs }) => eachFigure((name) => median(runs.map((run) => run[name])));

/** Gives one page's results at one width their medians, and their ratios over the origin's. */
export function summarize(results) {
  return results.map((result) => {
    const { runs, ...about } = result;
    const medians = mediansOf(result);
    const origin = mediansOf(
      results.find(({ side, view }) => side === ORIGIN && view === about.view),
    );
    const middle = runs.toSorted((a, b) => a.lcp - b.lcp)[(runs.length - 1) >> 1];
    return {
      ...about,
      medians,
      ratios: eachFigure((name) => (origin[name] ? medians[name] / origin[name] : null)),
      lcpElement: middle.lcpElement,
      waterfall: middle.waterfall,
      runs: runs.map((run) => ({ ...eachFigure((name) => run[name]), lcpElement: run.lcpElement })),
    };
  });
}

function rowOf({ page, side, medians, ratios, lcpElement }) {
  const cell = (name, unit = 1, digits = 0) => {
    const digitsShown = { minimumFractionDigits: digits, maximumFractionDigits: digits };
    const figure = (medians[name] / unit).toLocaleString('en', digitsShown);
    if (side === ORIGIN || ratios[name] === null) return figure;
    return `${figure} (${ratios[name].toFixed(2)})`;
  };
  const file = lcpElement.url?.split('?')[0].split('/').at(-1).slice(-30);
  return [
    side === ORIGIN ? page : '',
    side,
    ...['fcp', 'lcp', 'dcl'].map((name) => cell(name)),
    medians.cls.toFixed(3),
    cell('htmlBytes', 1000, 1),
    cell('totalBytes', 1000),
    [lcpElement.tag, file].filter(Boolean).join(' '),
  ];
}

function printMeans(results) {
  const sides = new Set(results.map(({ side }) => side).filter((side) => side !== ORIGIN));
  const rows = [...sides].map((side) => {
    const ratios = results.filter((result) => result.side === side).map(({ ratios }) => ratios);
    const [fcp, lcp] = ['fcp', 'lcp'].map((name) => ratios.map((one) => one[name]));
    const figures = [geometricMean(fcp), geometricMean(lcp), Math.min(...lcp), Math.max(...lcp)];
    return [side, String(ratios.length), ...figures.map((figure) => figure.toFixed(2))];
  });
  printTable(['Geometric mean', 'Pages', 'FCP', 'LCP', 'Best LCP', 'Worst LCP'], rows);
}

export function printTables(results, { widths, views }) {
  for (const view of views) {
    for (const width of widths) {
      const rows = results.filter((result) => result.view === view && result.width === width);
      if (rows.length === 0) continue;
      console.log(`\n### ${TITLES[view]}, ${width}`);
      printTable(HEADER, rows.map(rowOf));
      if (new Set(rows.map(({ page }) => page)).size > 1) printMeans(rows);
    }
  }
}

export function chartOf(results) {
  const firstViews = (name) =>
    results.filter(({ side, view }) => side === name && view === 'first');
  const after = firstViews(HOISTWAY);
  const bars = firstViews(ORIGIN).map(({ page, width, medians }, index) => ({
    label: `${page}, ${width}`,
    before: medians.lcp,
    after: after[index].medians.lcp,
  }));
  return barChart('Largest Contentful Paint, first view', bars).text;
}
