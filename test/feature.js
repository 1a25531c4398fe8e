// Usage: npm run test:feature -- [--without-browser] NAME | src/features/NAME

import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { basename } from 'node:path';
import { parseArgs } from 'node:util';

/** These look at the whole project, so a change to any feature can fail them. */
const FOR_EVERY_FEATURE = [
  'test/imports.test.js',
  'test/features/loading.test.js',
  'test/surface.test.js',
  'test/reasons.test.js',
  'test/config/reference.test.js',
];

const features = readdirSync('src/features', { withFileTypes: true })
  .filter((entry) => entry.isDirectory())
  .map(({ name }) => name)
  .sort();

function refuse(problem) {
  console.error(`${problem}\nThe features are: ${features.join(', ')}.`);
  console.error('Usage: npm run test:feature -- [--without-browser] NAME');
  process.exit(2);
}

function readArguments() {
  try {
    return parseArgs({
      options: { 'without-browser': { type: 'boolean' } },
      allowPositionals: true,
    });
  } catch (error) {
    refuse(error.message);
  }
}

function passes(command) {
  console.log(`\n== ${command}`);
  const { status, signal } = spawnSync(command, { shell: true, stdio: 'inherit' });
  if (signal) process.exit(1);
  return status === 0;
}

const { values, positionals } = readArguments();
if (positionals.length !== 1) refuse('Name one feature.');
const name = basename(positionals[0]);
if (!features.includes(name)) refuse(`There is no feature "${name}".`);

const [source, tests, browserTests] = ['src', 'test', 'test/e2e'].map(
  (root) => `${root}/features/${name}`,
);
const existing = (...folders) => folders.filter((folder) => existsSync(folder));
const folders = existing(source, tests, browserTests).join(' ');

const commands = [
  `eslint ${folders}`,
  `prettier --check ${folders}`,
  `node test/run.js ${[...existing(tests), ...FOR_EVERY_FEATURE].join(' ')}`,
];
const remarks = existsSync(tests) ? [] : [`${name} has no tests of its own in ${tests}.`];
if (existsSync(browserTests)) {
  if (values['without-browser']) remarks.push(`LEFT OUT: the browser tests in ${browserTests}.`);
  else commands.push(`node test/e2e/run.js ${browserTests}`);
}

// Tests import the build, so nothing runs without it. After it, one failure hides no other.
const build = 'npm run --silent build';
const failed = passes(build) ? commands.filter((command) => !passes(command)) : [build];

console.log(failed.length === 0 ? `\nAll checks of ${name} that ran have passed.` : '');
for (const line of [...remarks, ...failed.map((command) => `FAILED: ${command}`)]) {
  console.error(line);
}
process.exitCode = failed.length === 0 ? 0 : 1;
