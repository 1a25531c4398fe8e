import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { freePort, startDaemon } from '../../test/e2e/wordpress/daemon.js';

/** nginx in front of some servers. It has no health checks: a refused connection tells it. */
export async function startBalancer(ports, directives = '', scheme = '$scheme') {
  const directory = mkdtempSync(join(tmpdir(), 'hoistway-nginx-'));
  process.once('exit', () => rmSync(directory, { recursive: true, force: true }));
  const port = await freePort();
  const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'];
  const file = join(directory, 'nginx.conf');
  writeFileSync(
    file,
    `daemon off;
master_process off;
${process.getuid() === 0 ? 'user root;' : ''}
pid nginx.pid;
error_log stderr;
events {}
http {
  access_log off;
  ${directives}
  keepalive_requests 1000000;
  ${temporary.map((name) => `${name}_temp_path ${name};`).join('\n  ')}
  upstream servers {
    ${ports.map((replica) => `server 127.0.0.1:${replica} max_fails=0;`).join('\n    ')}
    keepalive 16;
  }
  server {
    listen 127.0.0.1:${port};
    location / {
      proxy_pass http://servers;
      proxy_http_version 1.1;
      proxy_set_header Connection "";
      proxy_set_header Host $http_host;
      proxy_set_header X-Forwarded-Host $http_host;
      proxy_set_header X-Forwarded-Proto ${scheme};
    }
  }
}
`,
  );
  const args = ['-p', directory, '-c', file, '-e', 'stderr'];
  const daemon = await startDaemon('nginx', args, { host: '127.0.0.1', port });
  return { ...daemon, url: `http://127.0.0.1:${port}` };
}
