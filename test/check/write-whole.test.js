import { spawnSync } from 'node:child_process';
import { chmodSync, chownSync, lstatSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { writeWhole } from '../../dist/check/write-whole.js';

t.test('a file keeps its mode, its owner and the link to it', async (t) => {
  const folder = t.testdir({ file: 'old', link: t.fixture('symlink', 'file') });
  const [file, link] = [join(folder, 'file'), join(folder, 'link')];
  chmodSync(file, 0o660);
  if (process.getuid() === 0) chownSync(file, 1234, 2345);
  const { mode, uid, gid } = statSync(file);
  writeWhole(link, 'new');
  t.equal(readFileSync(file, 'utf8'), 'new');
  t.match(statSync(file), { mode, uid, gid });
  t.ok(lstatSync(link).isSymbolicLink());
  t.same(readdirSync(folder), ['file', 'link']);
});

t.test('a write that runs out of room leaves the file as it was', async (t) => {
  const folder = t.testdir({ file: 'old' });
  const module = new URL('../../dist/check/write-whole.js', import.meta.url);
  const code = `import('${module}').then(({ writeWhole }) => writeWhole('file', 'a'.repeat(9000)))`;
  const limited = ['-c', 'ulimit -f 1 && exec "$0" -e "$1"', process.execPath, code];
  const env = { PATH: process.env.PATH };
  t.match(spawnSync('sh', limited, { cwd: folder, env, encoding: 'utf8' }).stderr, 'EFBIG');
  t.equal(readFileSync(join(folder, 'file'), 'utf8'), 'old');
  t.same(readdirSync(folder), ['file']);
});
