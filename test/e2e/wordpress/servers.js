import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { startDaemon } from './daemon.js';

const isRoot = process.getuid?.() === 0;

const MEDIA_TYPES = {
  'text/html': 'html',
  'text/css': 'css',
  'text/javascript': 'js mjs',
  'application/json': 'json',
  'application/wasm': 'wasm',
  'image/svg+xml': 'svg',
  'image/png': 'png',
  'image/jpeg': 'jpg jpeg',
  'image/gif': 'gif',
  'image/webp': 'webp',
  'font/woff': 'woff',
  'font/woff2': 'woff2',
  'font/ttf': 'ttf',
};

export const FASTCGI_PARAMS = {
  SCRIPT_FILENAME: '$document_root$fastcgi_script_name',
  SCRIPT_NAME: '$fastcgi_script_name',
  DOCUMENT_ROOT: '$document_root',
  REQUEST_METHOD: '$request_method',
  REQUEST_URI: '$request_uri',
  QUERY_STRING: '$query_string',
  CONTENT_TYPE: '$content_type',
  CONTENT_LENGTH: '$content_length',
  SERVER_PROTOCOL: '$server_protocol',
  SERVER_SOFTWARE: 'nginx',
  SERVER_NAME: '$host',
  SERVER_PORT: '$server_port',
  REMOTE_ADDR: '$remote_addr',
};

function directives(prefix, table) {
  return Object.entries(table)
    .map(([name, value]) => `${prefix}${name} ${value};`)
    .join('\n');
}

/** Without accounts there are no system tables to create, which saves seconds. */
export async function startMariaDb(dir) {
  const data = join(dir, 'database');
  const socket = join(dir, 'mariadb.sock');
  await mkdir(join(data, 'wordpress'), { recursive: true });
  const args = [
    '--no-defaults',
    `--datadir=${data}`,
    `--socket=${socket}`,
    '--skip-networking',
    '--skip-grant-tables',
    '--innodb-log-file-size=8M',
    '--innodb-flush-log-at-trx-commit=0',
    '--innodb-file-per-table=0',
    '--innodb-stats-persistent=0',
    ...(isRoot ? ['--user=root'] : []),
  ];
  // The data is thrown away, so there is nothing for a clean shutdown to save.
  return startDaemon('mariadbd', args, { path: socket }, 'SIGKILL');
}

export async function startPhp(dir, workers) {
  const config = join(dir, 'php-fpm.conf');
  const socket = join(dir, 'php.sock');
  await writeFile(
    config,
    `[global]
error_log = ${dir}/php-fpm.log
[site]
listen = ${socket}
pm = static
pm.max_children = ${workers}
php_admin_value[memory_limit] = 256M
php_admin_value[upload_max_filesize] = 64M
php_admin_value[post_max_size] = 64M
`,
  );
  const args = ['--nodaemonize', '--allow-to-run-as-root', '--fpm-config', config];
  return startDaemon('php-fpm', args, { path: socket });
}

/** Compresses and caches as an ordinary host does, so that benchmarks have a fair baseline. */
export async function startNginx(dir, port) {
  const config = join(dir, 'nginx.conf');
  const temporary = ['client_body', 'fastcgi', 'proxy', 'scgi', 'uwsgi'];
  await writeFile(
    config,
    `daemon off;
${isRoot ? 'user root;' : ''}
pid ${dir}/nginx.pid;
events {}
http {
  ${temporary.map((kind) => `${kind}_temp_path ${dir}/nginx-${kind};`).join('\n')}
  types { ${directives('', MEDIA_TYPES)} }
  default_type application/octet-stream;
  access_log off;
  client_max_body_size 64m;
  absolute_redirect off;
  gzip on;
  gzip_comp_level 6;
  gzip_vary on;
  gzip_proxied any;
  gzip_types text/css text/javascript application/json image/svg+xml;
  server {
    listen 127.0.0.1:${port};
    root ${dir}/site;
    index index.php;
    location / { try_files $uri $uri/ /index.php?$args; }
    location ~ \\.(css|m?js|svg|png|jpe?g|gif|webp|woff2?|ttf)$ { expires 30d; }
    location ~ \\.php$ {
      ${directives('fastcgi_param ', FASTCGI_PARAMS)}
      fastcgi_buffer_size 32k;
      fastcgi_buffers 16 32k;
      fastcgi_pass unix:${dir}/php.sock;
    }
  }
}
`,
  );
  return startDaemon('nginx', ['-e', 'stderr', '-c', config], { host: '127.0.0.1', port });
}
