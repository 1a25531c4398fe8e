// Usage: node test/e2e/run.js [FILE | FOLDER]...

import { readFileSync } from 'node:fs';
import { findFiles } from '../runner/find-files.js';
import { runSuite } from '../runner/run-suite.js';
import './install.js';

/** This throws for a file that was renamed, which would otherwise lose its place unnoticed. */
const named = (names) =>
  findFiles(
    names.map((name) => `${import.meta.dirname}/${name}`),
    '.e2e.js',
  );

/** Files whose result rests on the clock, and which therefore run with no other beside them. */
const TIMED = named([
  // Which frames a filmstrip shows depends on when the page painted.
  'check/report.e2e.js',
  // These assert on the times that a check measures, or on what tune concludes from them.
  'check/truth.e2e.js',
  'check/tune.e2e.js',
  // A browser has a fixed time in which to act on a hint.
  'fronts/image-hints.e2e.js',
  // An optional font, and a placeholder image, have to arrive before a delayed file does.
  'hazards/fonts-images.e2e.js',
]);

/** These start first, so that none of them is left running alone at the end. */
const LONGEST = named([
  'theme-unit-test.e2e.js',
  'check/faults.e2e.js',
  'check/pages.e2e.js',
  'check/live-site.e2e.js',
  'themes.e2e.js',
]);

const chosen = process.argv.slice(2);
const found = findFiles(chosen.length > 0 ? chosen : [import.meta.dirname], '.e2e.js');
const files = [...new Set([...LONGEST.filter((file) => found.includes(file)), ...found])];

const readsPosts = (file) => readFileSync(file, 'utf8').includes('THEME_UNIT_TEST');
if (!process.env.THEME_UNIT_TEST && files.some(readsPosts)) {
  console.error("LEFT OUT: the theme unit test's posts. Set THEME_UNIT_TEST to their export file.");
}

await runSuite(files, { timeoutS: 900, needsQuiet: (file) => TIMED.includes(file) });
