// Usage: node test/run.js [--without-pure] [FILE | FOLDER]...

import { parseArgs } from 'node:util';
import { findFiles } from './runner/find-files.js';
import { runSuite } from './runner/run-suite.js';

/** These compute text from text, with no socket, stream, thread or decoder of Node's. */
const PURE = /^test\/(css|fuzz|rewrite\/(passes|plan)|html(?!\/encoding))\//;

const { values, positionals } = parseArgs({
  options: { 'without-pure': { type: 'boolean' } },
  allowPositionals: true,
});

const all = findFiles(positionals.length > 0 ? positionals : [import.meta.dirname], '.test.js');
const files = values['without-pure'] ? all.filter((file) => !PURE.test(file)) : all;
if (files.length < all.length) {
  console.log(`Without ${all.length - files.length} files of pure functions, as asked.`);
}

await runSuite(files, { timeoutS: 180 });
