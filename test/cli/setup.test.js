// test/e2e/setup/ runs the written files under real servers.
import { execFileSync } from 'node:child_process';
import { appendFileSync, existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import t from 'tap';
import { readSites } from '../../dist/cli/setup/flags.js';
import { nginx } from '../../dist/cli/setup/nginx.js';
import { unit } from '../../dist/cli/setup/unit.js';
import { loadSettings } from '../../dist/config/load.js';
import { launch } from './command.js';

const USUAL = { front: 'nginx', origin: 'http://127.0.0.1:8000', site: 'www.example.com' };

function setup(t, to, flags = {}, ...more) {
  const given = Object.entries({ ...USUAL, to, ...flags }).filter(([, value]) => value);
  const args = given.flatMap(([name, value]) => [`--${name}`, value]);
  return launch(t, ['setup', ...args, ...more]).ended;
}

function contentsOf(folder) {
  const names = readdirSync(folder, { recursive: true }).sort();
  const files = names.filter((name) => statSync(join(folder, name)).isFile());
  return Object.fromEntries(files.map((name) => [name, readFileSync(join(folder, name), 'utf8')]));
}

const settingsIn = (folder) => loadSettings({ file: join(folder, 'hoistway.yaml') });

for (const [front, names] of Object.entries({
  nginx: ['front.conf', 'origin-php.conf', 'origin.conf', 'rules.conf'],
  apache: ['front.conf', 'origin.conf', 'rules.conf'],
  caddy: ['front.caddy', 'origin-php.caddy', 'origin.caddy', 'rules.caddy'],
})) {
  t.test(`for ${front}, it writes the files, and says where each one goes`, async (t) => {
    const parent = t.testdir();
    const { status, stdout } = await setup(t, join(parent, "it's new"), { front });
    t.equal(status, 0);
    const placed = ['hoistway.service', 'hoistway.yaml'].concat(
      names.map((name) => `www.example.com/${name}`),
    );
    t.strictSame(
      Object.keys(contentsOf(parent)),
      placed.map((name) => `it's new/${name}`),
    );
    for (const name of placed) t.match(stdout, `/etc/hoistway/${name}`);

    const commands = stdout.match(/^ +(\(cd|sudo|id|echo|curl) .*/gm).join('\n');
    t.equal(String(execFileSync('sh', ['-n'], { input: commands })), '', 'a shell reads them');
    t.match(stdout.split('To undo it:')[1], /sudo (rm|sed) .*www\.example\.com[^]*disable --now/);
  });
}

t.test('the settings load, with the admin port behind a token of their own', async (t) => {
  const folders = ['a', 'b'].map((name) => join(t.testdirName, name));
  t.testdir();
  const umask = process.umask(0o077);
  const running = folders.map((to) => setup(t, to, { site: 'Bücher.example,*.bücher.example' }));
  process.umask(umask);
  const [{ stdout }] = await Promise.all(running);

  const [first, second] = folders.map(settingsIn);
  t.match(first, { host: '127.0.0.1', origin: USUAL.origin, admin: { requireToken: true } });
  t.strictSame(first.sites, [{ hosts: ['xn--bcher-kva.example', '*.xn--bcher-kva.example'] }]);
  t.equal(first.convert.folder, '/var/cache/hoistway/images');
  t.not(first.admin.token, second.admin.token);
  t.notMatch(stdout, first.admin.token);

  const modeOf = (name) => statSync(join(folders[0], name)).mode & 0o777;
  t.equal(modeOf('hoistway.yaml'), 0o600);
  t.strictSame(
    ['.', 'xn--bcher-kva.example', 'xn--bcher-kva.example/front.conf'].map(modeOf),
    [0o755, 0o755, 0o644],
    'the front can read its files, whatever the umask',
  );
});

t.test("it overwrites nothing unasked, and never what is the owner's", async (t) => {
  const folder = t.testdir();
  await setup(t, folder);
  const first = contentsOf(folder);
  t.match(await setup(t, folder), { status: 0, stdout: 'has these files already' });

  const owners = ['hoistway.yaml', 'www.example.com/rules.conf'];
  for (const name of [...owners, 'www.example.com/front.conf'])
    appendFileSync(join(folder, name), '# mine\n');
  const edited = contentsOf(folder);
  const refused = await setup(t, folder, {}, '--site', 'blog.example');
  t.match(refused, { status: 1, stderr: /www\.example\.com\/front\.conf\. Add --force/ });
  t.strictSame(contentsOf(folder), edited, 'not even the new files are written');

  t.equal((await setup(t, folder, {}, '--force')).status, 0);
  t.strictSame(contentsOf(folder), {
    ...first,
    ...Object.fromEntries(owners.map((name) => [name, edited[name]])),
  });
});

t.test("a later site follows the settings' ports, and is given the entry to add", async (t) => {
  const folder = t.testdir();
  await setup(t, folder, { port: '8200' });
  const later = { site: 'blog.example', origin: 'http://127.0.0.1:8001' };
  const { stdout } = await setup(t, folder, later);
  t.match(contentsOf(folder)['blog.example/front.conf'], 'server 127.0.0.1:8200 ');

  const [entry] = /^ +- hosts.*\n.*origin.*\n/m.exec(stdout);
  appendFileSync(join(folder, 'hoistway.yaml'), entry);
  t.strictSame(settingsIn(folder).sites[1], { hosts: [later.site], origin: later.origin });
  t.notMatch((await setup(t, folder, later)).stdout, '- hosts');
  t.match((await setup(t, folder, { port: '8300' })).stderr, /--port is 8300, but .* has 8200/);
});

t.test('the printed search finds the rules that need care, and no ordinary line', async (t) => {
  const lines = {
    nginx: [
      [
        'ssl_verify_client on;',
        'deny 203.0.113.7;',
        'deny 2001:db8::/32;',
        'listen 203.0.113.5:443 ssl;',
        'listen [2001:db8::1]:443;',
        'real_ip_header CF-Connecting-IP;',
        'return 301 $scheme://$host/a;',
      ],
      ['deny all;', 'listen 443 ssl;', 'listen [::]:443 ssl;', '# ssl_verify_client on;'],
    ],
    apache: [
      [
        'SSLVerifyClient require',
        'Require not ip 203.0.113.7',
        '<VirtualHost 203.0.113.5:443>',
        'Header always set A b',
        'RewriteCond %{HTTPS} off',
      ],
      ['<VirtualHost *:443>', 'Require all granted', 'Header set A b'],
    ],
    caddy: [
      ['@out not remote_ip 10.0.0.0/8', 'tls a.pem a.key', 'redir {scheme}://a.test'],
      ['file_server', '# tls internal'],
    ],
  };
  const parent = t.testdir();
  for (const [front, [found, ordinary]] of Object.entries(lines)) {
    const { stdout } = await setup(t, join(parent, front), { front });
    const [, flags, pattern] = /sudo grep -Rn(\w+) '(.*)'/.exec(stdout);
    const input = [...found, ...ordinary].join('\n');
    t.equal(
      String(execFileSync('grep', [`-${flags}`, pattern], { input })),
      `${found.join('\n')}\n`,
    );
  }
});

t.test('an origin on port 8080 moves Hoistway to 8081', async (t) => {
  const folder = t.testdir();
  await setup(t, folder, { origin: 'http://localhost:8080/' });
  t.equal(settingsIn(folder).port, 8081);
});

t.test('an origin on another machine believes private addresses', async (t) => {
  const folder = t.testdir();
  await setup(t, folder, { origin: 'http://10.0.0.5' });
  const files = contentsOf(folder);
  t.match(files['www.example.com/origin.conf'], /^listen 80;[^]*set_real_ip_from 10\.0\.0\.0\/8/m);
  t.match(files['www.example.com/front.conf'], 'server 10.0.0.5:80 max_fails=0 backup;');
});

t.test('bad input is refused with its cause, and nothing is written', async (t) => {
  const parent = t.testdir({ file: '' });
  const folder = join(parent, 'out');
  for (const [flags, cause] of [
    [{ front: 'iis' }, 'nginx, apache, caddy'],
    [{ origin: '' }, 'as in --origin http://127.0.0.1:8000'],
    [{ origin: 'https://www.example.com' }, 'give the plain HTTP address'],
    [{ origin: 'http://127.0.0.1' }, '--origin has port 80, which the front has'],
    [{ port: '8000' }, '--port has port 8000, which --origin has'],
    [{ port: '0' }, '--port needs a fixed port'],
    [{ host: '0.0.0.0' }, 'takes no --host'],
    [{ site: '' }, '--site'],
    [{ site: 'http://example.com' }, 'over HTTPS'],
    [{ site: 'example.com/blog' }, 'without a path'],
    [{ site: '*.example.com' }, 'main name first'],
    [{ site: 'a.example,A.example' }, 'a.example twice'],
    [{ site: 'a.example:8443,b.example:9443' }, 'share one port'],
    [{ key: 'key.pem' }, '--certificate and --key together'],
    [{ key: 'key.pem', certificate: '/a"; evil "' }, 'would misread'],
    [{ to: join(parent, 'file') }, 'A file stands where a folder'],
  ]) {
    const { status, stdout, stderr } = await setup(t, folder, flags);
    t.strictSame([status, stdout, stderr.trimEnd().split('\n').length], [1, '', 1], cause);
    t.match(stderr, cause);
  }
  t.notOk(existsSync(folder));
});

t.test("no --site can add to a server's configuration or leave the folder", async (t) => {
  const piece = fc.constantFrom(...'ab1.-,*:/;{}"\'$%#@\\ \n\tü', '..', '%2f', 'https://', ':8443');
  const typed = fc.array(piece, { maxLength: 5 }).map((pieces) => pieces.join(''));
  let accepted = 0;
  fc.assert(
    fc.property(typed, typed, (before, after) => {
      let sites;
      try {
        sites = readSites({ site: [`${before}shop.example${after}`] }, nginx);
      } catch (error) {
        return error.code === 'HOISTWAY_BAD_SETTING';
      }
      accepted++;
      const [{ name, aliases }] = sites;
      return /^\w[\w.-]*$/.test(name) && aliases.every((alias) => /^[\w.*-]+$/.test(alias));
    }),
    { seed: 1, numRuns: 3000 },
  );
  t.ok(accepted > 100);
});

t.test('the unit can see a Node or a clone in a home folder, and no more of it', async (t) => {
  const shown = (node, main) => unit({ node, main }).match(/(?<=^BindReadOnlyPaths=).*/gm);
  t.equal(shown('/usr/bin/node', '/usr/lib/node_modules/hoistway/dist/cli/main.js'), null);
  t.strictSame(shown('/root/.nvm/v24/bin/node', '/home/a/my 100% clone/dist/cli/main.js'), [
    '/root/.nvm/v24/bin/node',
    '"/home/a/my 100%% clone"',
  ]);
  t.strictSame(shown('/usr/bin/node', '/home/a/site/node_modules/hoistway/dist/cli/main.js'), [
    '/home/a/site/node_modules',
  ]);
});
