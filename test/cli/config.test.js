import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { loadSettings } from '../../dist/config/load.js';
import { launch } from './command.js';

const origin = 'http://127.0.0.1:8000';

t.test('prints the effective settings as a file that loads again, less the token', async (t) => {
  const environment = { HOISTWAY_EXCLUDE: '["*/a.css", "b, c", "1"]', HOISTWAY_HOST: '::' };
  const env = { ...environment, HOISTWAY_ADMIN_TOKEN: 'sesame-sesame-sesame' };
  const { status, stdout } = await launch(t, ['config', '--origin', origin], { env }).ended;
  t.equal(status, 0);
  t.notMatch(stdout, 'sesame');
  t.match(stdout, /^# admin.token is set/);
  const file = join(t.testdir({ 'printed.yaml': stdout }), 'printed.yaml');
  t.strictSame(loadSettings({ file }), loadSettings({ flags: { origin }, environment }));
});

t.test('a wrong setting gives one line and status 1', async (t) => {
  const env = { HOISTWAY_ORIGIN: origin, HOISTWAY_TIMEOUTS_SHUTDOWN_MS: '9999999999' };
  t.match(await launch(t, ['config'], { env }).ended, {
    status: 1,
    stdout: /^$/,
    stderr: /^hoistway: .*shutdownMs.* at most .*\n$/,
  });
});

t.test('no message repeats the token', async (t) => {
  const { stderr } = await launch(t, ['config', '--admin-token=sesame']).ended;
  t.match(stderr, "unknown option '--admin-token'");
  const file = join(t.testdir(), 'settings.yaml');
  const values = [
    'sesame',
    '[sesame]',
    '*sesame',
    '|sesame',
    '"sesame',
    '!a!sesame x',
    '{sesame: 1}',
  ];
  const lines = [
    ...values.map((value) => `\n  token: ${value}`),
    '{token:sesame}',
    '{token sesame}',
    'sesame',
  ];
  for (const line of lines) {
    writeFileSync(file, `origin: ${origin}\nadmin: ${line}\n`);
    t.throws(() => loadSettings({ file }), { message: /^(?!.*sesame)/s }, line);
  }
});
