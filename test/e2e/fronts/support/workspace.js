/** What every front needs: a directory, a certificate, ports, and the shipped files. */
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { selfSigned } from '../../../../dist/check/site/certificate.js';
import { freePort } from '../../wordpress/daemon.js';

const { cert, key } = await selfSigned('127.0.0.1');

export async function createWorkspace() {
  const dir = mkdtempSync(join(tmpdir(), 'hoistway-front-'));
  // Not a teardown, so that it comes after the server's end whatever their order.
  process.once('exit', () => rmSync(dir, { recursive: true, force: true }));
  const write = (name, text) => {
    writeFileSync(join(dir, name), text);
    return join(dir, name);
  };
  const port = await freePort();
  return {
    dir,
    write,
    port,
    plainPort: await freePort(),
    certFile: write('cert.pem', cert),
    keyFile: write('key.pem', key),
    front: { url: `https://127.0.0.1:${port}`, cert, dir },
  };
}

/** A file of config/ with texts replaced. Each has to be there, or a real port might be used. */
export function shipped(name, replacements = {}) {
  let text = readFileSync(new URL(`../../../../config/${name}`, import.meta.url), 'utf8');
  for (const [from, to] of Object.entries(replacements)) {
    if (!text.includes(from)) throw new Error(`config/${name} no longer has "${from}".`);
    text = text.replaceAll(from, to);
  }
  return text;
}

/** One server stands for both of the shipped files' replicas. */
export function replicasAt({ url }) {
  const { host } = new URL(url);
  return { '127.0.0.1:8080': host, '127.0.0.2:8080': host };
}
