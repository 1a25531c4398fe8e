import { chmodSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { launch } from '../cli/command.js';

const checkout = join(import.meta.dirname, '../..');
const program = [process.execPath, join(checkout, 'test/feature.js')];

const TOOLS = ['npm', 'eslint', 'prettier', 'node'];
const tool = (name) => `#!/bin/sh\necho "ran ${name} $*"\n[ "$FAILING" != ${name} ]\n`;
const project = t.testdir({
  bin: Object.fromEntries(TOOLS.map((name) => [name, tool(name)])),
  src: { features: { 'list.ts': '', doors: {}, bell: {}, untested: {} } },
  test: { features: { doors: {}, bell: {} }, e2e: { features: { doors: {} } } },
});
for (const name of TOOLS) chmodSync(join(project, 'bin', name), 0o755);

/** Runs the command in a project whose tools only say how they were called. */
async function run(t, args, failing = '') {
  const env = { PATH: join(project, 'bin'), FAILING: failing };
  const result = await launch(t, args, { program, cwd: project, env }).ended;
  return { ...result, ran: result.stdout.match(/(?<=^ran ).*/gm) ?? [] };
}

const SHARED =
  'test/imports.test.js test/features/loading.test.js test/surface.test.js test/reasons.test.js test/config/reference.test.js';
const FOLDERS = 'src/features/doors test/features/doors test/e2e/features/doors';
const STEPS = [
  'npm run --silent build',
  `eslint ${FOLDERS}`,
  `prettier --check ${FOLDERS}`,
  `node test/run.js test/features/doors ${SHARED}`,
  'node test/e2e/run.js test/e2e/features/doors',
];

t.test('a feature is built, linted and tested, by its name or its folder', async (t) => {
  for (const name of ['doors', 'src/features/doors', './src/features/doors/']) {
    const { status, ran, stderr } = await run(t, [name]);
    t.strictSame([status, ran, stderr], [0, STEPS, ''], name);
  }
});

t.test('the checks for every feature are files of this project', async (t) => {
  for (const file of SHARED.split(' ')) t.ok(existsSync(join(checkout, file)), file);
});

t.test('it says so when it leaves the browser tests out', async (t) => {
  const { status, ran, stderr } = await run(t, ['doors', '--without-browser']);
  t.strictSame([status, ran], [0, STEPS.slice(0, -1)]);
  t.equal(stderr, 'LEFT OUT: the browser tests in test/e2e/features/doors.\n');
});

t.test('a feature needs only the folders that it has', async (t) => {
  const bell = await run(t, ['bell']);
  t.strictSame([bell.status, bell.stderr], [0, '']);
  t.equal(bell.ran.at(-1), `node test/run.js test/features/bell ${SHARED}`);
  const untested = await run(t, ['untested']);
  t.equal(untested.ran.at(-1), `node test/run.js ${SHARED}`);
  t.match(untested.stderr, 'no tests of its own');
});

t.test('a failed step fails the command, and only a failed build stops it', async (t) => {
  const lint = await run(t, ['doors'], 'eslint');
  t.strictSame([lint.status, lint.ran, lint.stderr], [1, STEPS, `FAILED: ${STEPS[1]}\n`]);
  const build = await run(t, ['doors'], 'npm');
  t.strictSame([build.status, build.ran], [1, STEPS.slice(0, 1)]);
});

t.test('a wrong name or flag runs nothing, and gets the list of features', async (t) => {
  for (const [args, problem] of [
    [['dors'], 'There is no feature "dors".'],
    [['list.ts'], 'There is no feature "list.ts".'],
    [[], 'Name one feature.'],
    [['doors', 'bell'], 'Name one feature.'],
    [['doors', '--fast'], "Unknown option '--fast'"],
  ]) {
    const { status, ran, stderr } = await run(t, args);
    t.strictSame([status, ran], [2, []], args.join(' '));
    t.match(stderr, problem);
    t.match(stderr, 'The features are: bell, doors, untested.');
  }
});
