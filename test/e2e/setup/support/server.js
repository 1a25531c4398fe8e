/** One server that `hoistway setup` has written the files for: two sites, a front and Hoistway. */
import { appendFileSync, chmodSync, copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Agent, buildConnector, request } from 'undici';
import { launch } from '../../../cli/command.js';
import { createWorkspace } from '../../fronts/support/workspace.js';
import { freePort } from '../../wordpress/daemon.js';
import { startWordPress } from '../../wordpress/site.js';

export const VISITOR = '127.0.0.9';
export const BANNED = '127.0.0.66';

const BANS = {
  nginx: ['rules.conf', `deny ${BANNED};`],
  apache: ['rules.conf', `<Location />\nRequire expr "%{REMOTE_ADDR} != '${BANNED}'"\n</Location>`],
  caddy: ['rules.caddy', `@banned remote_ip ${BANNED}\nerror @banned 403`],
};

/** A WordPress that knows nothing of proxies, and that any user's web server can reach. */
export async function startPlainWordPress(t) {
  const site = await startWordPress();
  t.teardown(() => site.stop());
  const config = join(site.root, 'wp-config.php');
  const text = readFileSync(config, 'utf8');
  if (!text.includes('HTTP_X_FORWARDED_PROTO')) throw new Error('wp-config.php has changed.');
  writeFileSync(config, text.replace('HTTP_X_FORWARDED_PROTO', 'NEVER_SET'));
  copyFileSync(join(import.meta.dirname, 'probe.php'), join(site.root, 'probe.php'));
  chmodSync(dirname(site.root), 0o755);
  chmodSync(join(dirname(site.root), 'php.sock'), 0o666);
  return site;
}

/** shop.test has a port of its own. blog.test has the usual ones, which the web server maps to `ports`. */
export async function startServer(t, { root }, front, startWebServer) {
  const { dir, write, certFile, keyFile, front: tls } = await createWorkspace();
  chmodSync(dir, 0o755);
  const ports = {};
  for (const name of ['shop', 'http', 'https', 'origin', 'proxy', 'admin'])
    ports[name] = await freePort();
  const folder = join(dir, 'hoistway');
  for (const names of [`shop.test:${ports.shop},www.shop.test`, 'blog.test']) {
    const { status, stderr } = await launch(t, [
      ...['setup', '--front', front, '--site', names, '--to', folder],
      ...['--origin', `http://127.0.0.1:${ports.origin}`],
      ...['--port', ports.proxy, '--admin-port', ports.admin],
      ...['--certificate', certFile, '--key', keyFile],
    ]).ended;
    if (status !== 0) throw new Error(stderr);
  }
  const settings = join(folder, 'hoistway.yaml');
  // What tune would add, and a wait for sheets that does not depend on the machine's load.
  appendFileSync(settings, '    pageCache: { enabled: true }\ncache: { waitMs: 20000 }\n');

  const [rules, ban] = BANS[front];
  appendFileSync(join(folder, 'shop.test', rules), `${ban}\n`);

  const names = ['shop.test', 'blog.test'];
  const { stop } = await startWebServer({ dir, write, folder, names, root, ports });
  t.teardown(stop);

  const connector = buildConnector({ ca: tls.cert, checkServerIdentity: () => undefined });
  const usual = { 'http:': ports.http, 'https:': ports.https };
  const agents = {};
  for (const localAddress of [VISITOR, BANNED]) {
    agents[localAddress] = new Agent({
      connect(options, done) {
        const port = options.port || usual[options.protocol];
        connector({ ...options, hostname: '127.0.0.1', port, localAddress }, done);
      },
    });
    t.teardown(() => agents[localAddress].destroy());
  }

  const url = `https://shop.test:${ports.shop}`;
  async function ask(target, { from = VISITOR, ...options } = {}) {
    const dispatcher = agents[from];
    const address = target.startsWith('/') ? url + target : target;
    const { statusCode, headers, body } = await request(address, { ...options, dispatcher });
    return { status: statusCode, headers, text: await body.text() };
  }

  /** Runs the unit's own command, with the settings where they were written. */
  async function startHoistway() {
    const unit = readFileSync(join(folder, 'hoistway.service'), 'utf8');
    const command = /^ExecStart=(.*) --config \/etc\/hoistway\/hoistway\.yaml$/m.exec(unit)[1];
    const program = command.match(/"[^"]*"|\S+/g).map((word) => word.replaceAll('"', ''));
    const { child, ended, line } = launch(t, ['--config', settings], { program });
    await line('listening');
    return (signal) => child.kill(signal) && ended;
  }
  return { url, ports, folder, ask, startHoistway };
}
