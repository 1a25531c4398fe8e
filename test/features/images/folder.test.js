import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import t from 'tap';
import { Folder } from '../../../dist/features/images/copies/folder.js';
import { request, startOrigin, startProxy } from '../../support/servers.js';
import { photograph } from './pictures.js';
import { browser, picture, settled } from './site.js';

const origin = await startOrigin(t, { '/a.jpg': picture(await photograph(200, 120)) });
const start = (t, folder) => startProxy(t, origin, { convert: { enabled: true, folder } });
const keyOf = (n) => `${String(n).repeat(40)}-full.avif`;

t.test('a copy outlives a restart, unless its file is damaged', async (t) => {
  const folder = t.testdir();
  const made = await settled(await start(t, folder), '/a.jpg');
  const first = async () => request(await start(t, folder), '/a.jpg', { headers: browser });
  t.ok((await first()).bytes.equals(made.bytes));

  const file = join(folder, 'v1', readdirSync(join(folder, 'v1'))[0]);
  writeFileSync(file, readFileSync(file).subarray(0, -1));
  t.match((await first()).headers['x-hoistway'], 'pending');
});

t.test('a folder that cannot be written loses nothing but time, and is told of once', async (t) => {
  const proxy = await start(t, join(t.testdir({ file: '' }), 'file'));
  t.equal((await settled(proxy, '/a.jpg')).headers['content-type'], 'image/avif');
  await settled(proxy, '/a.jpg', { accept: 'image/webp' });
  t.equal(proxy.logs.filter(({ msg }) => msg.includes('convert.folder')).length, 1);
});

t.test('it keeps to its limit, with the files of earlier runs, and to its own files', async (t) => {
  const path = t.testdir();
  for (const version of ['v1', 'v2']) mkdirSync(join(path, version));
  writeFileSync(join(path, 'v1/notes.txt'), 'x'.repeat(50_000));
  writeFileSync(join(path, 'v2', keyOf(9)), 'later');
  for (const run of [[1, 2], [3]]) {
    const folder = new Folder(path, 30_000, {});
    await folder.counted;
    for (const n of run) await sleep(20, await folder.write(keyOf(n), Buffer.alloc(10_000)));
    t.equal(await folder.read(keyOf(9)), undefined);
  }
  while (readdirSync(join(path, 'v1')).length > 3) await sleep(10);
  t.same(readdirSync(join(path, 'v1')), [keyOf(2), keyOf(3), 'notes.txt']);
});
