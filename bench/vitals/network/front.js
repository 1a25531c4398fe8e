/** nginx inside the namespace: it ends TLS for every host and caches one side at a time. */
import { spawnSync } from 'node:child_process';
import { createHash, X509Certificate } from 'node:crypto';
import { readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { selfSigned } from '../../../dist/check/site/certificate.js';
import { startDaemon } from '../../../test/e2e/wordpress/daemon.js';
import { findProgram } from '../../../test/e2e/wordpress/programs.js';
import { BenchError } from '../errors.js';
import { frontConfig } from './front-config.js';

const RELOAD = { pollMs: 10, pollsPerSignal: 100, maxPolls: 1000 };

function inspectNginx(path = findProgram('nginx')) {
  if (!path) throw new BenchError('nginx is missing: install it, or name one with --nginx.');
  const build = spawnSync(path, ['-V'], { encoding: 'utf8' }).stderr ?? '';
  const version = /nginx\/([\d.]+)/.exec(build)?.[1];
  if (!version) throw new BenchError(`There is no nginx at ${path}.`);
  if (!build.includes('http_v2_module')) throw new BenchError(`${path} was built without HTTP/2.`);
  const isAtLeast = (other) => version.localeCompare(other, 'en', { numeric: true }) >= 0;
  return { path, version, isAtLeast };
}

/** Gives the hash by which Chromium trusts it. */
async function writeCertificate(dir) {
  // It names none of the hosts, so HTTP/2 cannot carry two of them on one connection.
  const { cert, key } = await selfSigned('front.invalid');
  writeFileSync(join(dir, 'cert.pem'), cert);
  writeFileSync(join(dir, 'key.pem'), key);
  const spki = new X509Certificate(cert).publicKey.export({ type: 'spki', format: 'der' });
  return createHash('sha256').update(spki).digest('base64');
}

export async function startFront(namespace, { dir, nginx: path, standIns, cachesPages }) {
  const nginx = inspectNginx(path);
  const spki = await writeCertificate(dir);
  // A cached page has no 103 before it, and an older nginx takes one for the final answer.
  const relaysHints = !cachesPages && nginx.isAtLeast('1.29');
  const hasHttp2Directive = nginx.isAtLeast('1.25.1');
  const settings = { dir, standIns, cachesPages, relaysHints, hasHttp2Directive };
  const config = join(dir, 'nginx.conf');
  const log = join(dir, 'access.log');

  writeFileSync(config, frontConfig(settings));
  const command = [...namespace.enter, nginx.path, '-e', 'stderr', '-c', config];
  const daemon = await startDaemon('nsenter', command, { path: join(dir, 'ready.sock') });

  return {
    version: nginx.version,
    spki,
    relaysHints,
    stop: daemon.stop,

    /**
     * Turns to a side and closes every connection. The browser must hold one, as its end is the
     * sign that nginx has reloaded.
     */
    async turnTo(side) {
      writeFileSync(config, frontConfig(settings, side));
      // A request that the last page left behind can open a new connection, so nginx is told again.
      for (let polls = 0; polls === 0 || namespace.hasConnections(); polls++) {
        if (polls === RELOAD.maxPolls) throw new BenchError('nginx did not reload.');
        if (polls % RELOAD.pollsPerSignal === 0) process.kill(daemon.pid, 'SIGHUP');
        await sleep(RELOAD.pollMs);
      }
      truncateSync(log);
    },

    /** The responses since the last turn. Unlike a page, the front sees what a 103 preloads. */
    sent: () =>
      readFileSync(log, 'utf8')
        .split('\n')
        .slice(0, -1)
        .map((line) => JSON.parse(line)),
  };
}
