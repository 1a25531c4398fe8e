import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { FREE_PORTS, launch } from '../../cli/command.js';
import { link, page } from '../../rewrite/passes/rewriting.js';
import { answer, request, startOrigin } from '../../support/servers.js';

/** Its pages say which origin they are from, and `files` can be changed. */
export async function startNamed(t, name) {
  const files = {
    '/': (req, res) => answer(page([link('/a.css'), `<p>From ${name}</p>`]))(req, res),
    '/a.css': answer(`p{content:"${name}"}`, { 'content-type': 'text/css' }),
  };
  return { ...(await startOrigin(t, files)), files };
}

/** The command on a settings file. `reload` replaces that, and gives the line that ends the reload. */
export async function startWithFile(t, settings, env) {
  const file = join(t.testdir(), 'hoistway.yaml');
  const write = (given) =>
    writeFileSync(file, typeof given === 'string' ? given : JSON.stringify(given));
  write(settings);
  const { child, line } = launch(t, ['--config', file, ...FREE_PORTS], {
    env: { HOISTWAY_CACHE_WAIT_MS: '30000', ...env },
  });
  const urls = JSON.parse(await line('listening'));
  const [proxy, admin] = [{ url: urls.proxy }, { url: urls.admin }];
  return {
    admin,
    file,
    get: (host, path = '/', { headers, ...options } = {}) =>
      request(proxy, path, { ...options, headers: { host, ...headers } }),
    async reload(given, awaited = 'reloaded') {
      write(given);
      child.kill('SIGHUP');
      return JSON.parse(await line(awaited));
    },
  };
}
