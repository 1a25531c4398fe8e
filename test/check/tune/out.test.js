import { chmodSync, statSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { howToUse, noteOnPaths, saveSettings } from '../../../dist/check/tune/out.js';
import { readSettingsFile } from '../../../dist/config/file.js';

function destinations(t, text) {
  const folder = t.testdir({ 'given.yaml': text, 'old.yaml': '', other: {} });
  const config = join(folder, 'given.yaml');
  for (const name of ['given.yaml', 'old.yaml']) chmodSync(join(folder, name), 0o644);
  const { assignments } = readSettingsFile(config);
  return (name) => ({ out: join(folder, name), config, assignments });
}

for (const secret of ['admin.token: a-very-long-secret', 'pageCache.store: redis://:pass@a']) {
  t.test(`${secret.split(':')[0]} is copied into no file that all may read`, async (t) => {
    const to = destinations(t, secret);
    const modeOf = (name) => {
      saveSettings(to(name), secret);
      return (statSync(to(name).out).mode & 0o777).toString(8);
    };
    t.same(['new.yaml', 'old.yaml', 'given.yaml'].map(modeOf), ['600', '640', '644']);
  });
}

t.test('only a relative path that would move is warned of', async (t) => {
  t.equal(noteOnPaths(destinations(t, 'convert.folder: /var/a')('other/a.yaml')), undefined);
  const to = destinations(t, 'convert.folder: a');
  t.equal(noteOnPaths(to('a.yaml')), undefined);
  t.match(noteOnPaths(to('other/a.yaml')), 'convert.folder');
});

t.test('the last words fit the file that was written', async (t) => {
  const to = destinations(t, '');
  t.match(howToUse(to('given.yaml')), 'To use them, restart Hoistway');
  t.match(howToUse(to('old.yaml')), /--config \S+old\.yaml\. Or copy them over \S+given\.yaml/);
  t.match(howToUse({ out: 'a.yaml' }), 'To use them, start Hoistway with --config a.yaml.');
});
