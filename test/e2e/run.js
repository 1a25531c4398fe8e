// Usage: node test/e2e/run.js [FILE | FOLDER]...

import { findFiles } from '../runner/find-files.js';
import { runSuite } from '../runner/run-suite.js';
import './install.js';

/** Files whose result rests on the clock, and which therefore run with no other beside them. */
const TIMED = [
  // A check times its views, and gives a page only so long to come to rest.
  'check/faults.e2e.js',
  'check/live-site.e2e.js',
  'check/pages.e2e.js',
  'check/truth.e2e.js',
  'check/tune.e2e.js',
  // A browser has a fixed time in which to act on a hint.
  'fronts/image-hints.e2e.js',
  // An optional font, and a placeholder image, have to arrive before a delayed file does.
  'hazards/fonts-images.e2e.js',
].map((name) => `${import.meta.dirname}/${name}`);

if (!process.env.THEME_UNIT_TEST) {
  console.error("LEFT OUT: the theme unit test's posts. Set THEME_UNIT_TEST to their export file.");
}

const chosen = process.argv.slice(2);
const files = findFiles(chosen.length > 0 ? chosen : [import.meta.dirname], '.e2e.js');
// This throws for a file that was renamed, which would otherwise lose its quiet unnoticed.
const timed = findFiles(TIMED, '.e2e.js');

await runSuite(files, { timeoutS: 900, needsQuiet: (file) => timed.includes(file) });
