/**
 * An owner's web server after the steps that `hoistway setup` prints: it runs WordPress as the origin
 * of each site, with the written lines included, and the written fronts stand beside that.
 */
import { mkdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { startDaemon } from '../../wordpress/daemon.js';
import { FASTCGI_PARAMS } from '../../wordpress/servers.js';

const isRoot = process.getuid() === 0;

/** A test cannot take /etc/hoistway, or ports 80 and 443. Nothing else in a front is changed. */
function frontOf({ folder, write, ports }, name) {
  const text = readFileSync(join(folder, name, 'front.conf'), 'utf8')
    .replaceAll('/etc/hoistway', folder)
    .replace(/(listen (?:\[::\]:)?|\*:)443\b/g, `$1${ports.https}`)
    .replace(/(listen (?:\[::\]:)?|\*:)80\b/g, `$1${ports.http}`);
  return write(`${name}.conf`, text);
}

export function nginx(program, server) {
  const { dir, write, folder, names, root, ports } = server;
  const params = Object.entries(FASTCGI_PARAMS).map((pair) => `fastcgi_param ${pair.join(' ')};`);
  const site = (name) => `
    server {
      server_name ${name} *.${name};
      include ${folder}/${name}/origin.conf;
      root ${root};
      index index.php;
      location / { try_files $uri $uri/ /index.php?$args; }
      location ~ \\.(css|jpg)$ { expires 30d; }
      location ~ \\.php$ {
        ${params.join('\n')}
        fastcgi_pass unix:${dirname(root)}/php.sock;
        include ${folder}/${name}/origin-php.conf;
      }
    }
    include ${frontOf(server, name)};`;
  const temporary = ['client_body', 'fastcgi', 'proxy', 'scgi', 'uwsgi'];
  const config = `daemon off;
    ${isRoot ? 'user root;' : ''}
    pid ${dir}/nginx.pid;
    error_log stderr;
    events {}
    http {
      access_log off;
      types { text/html html; text/css css; text/javascript js; image/jpeg jpg; }
      client_max_body_size 8m;
      add_header X-Owner once;
      ${temporary.map((kind) => `${kind}_temp_path ${dir}/${kind};`).join('\n')}
      ${names.map(site).join('\n')}
    }`;
  const args = ['-e', 'stderr', '-c', write('nginx.conf', config)];
  return startDaemon(program, args, { host: '127.0.0.1', port: ports.origin });
}

export function apache(program, server) {
  const { dir, write, folder, names, root, ports } = server;
  const written = readFileSync(join(folder, names[0], 'front.conf'), 'utf8');
  const modules = [
    'mpm_event authz_core alias dir mime setenvif proxy slotmem_shm',
    /It needs these modules: (.*)\./.exec(written)[1],
    'proxy_fcgi',
  ].flatMap((line) => line.split(' '));
  const site = (name) => `
    <VirtualHost 127.0.0.1:${ports.origin}>
      ServerName ${name}
      DocumentRoot ${root}
      SSLEngine on
      AllowEncodedSlashes NoDecode
      Header set X-Owner once
      <Directory ${root}>
        DirectoryIndex index.php
        FallbackResource /index.php
      </Directory>
      <FilesMatch \\.php$>
        SetHandler "proxy:unix:${dirname(root)}/php.sock|fcgi://localhost"
      </FilesMatch>
      Include ${folder}/${name}/origin.conf
    </VirtualHost>
    Include ${frontOf(server, name)}`;
  const config = `ServerName localhost
    ServerRoot ${dir}
    DefaultRuntimeDir ${dir}
    PidFile ${dir}/apache.pid
    ErrorLog ${dir}/error.log
    ${modules.map((name) => `LoadModule ${name}_module /usr/lib/apache2/modules/mod_${name}.so`).join('\n')}
    ${isRoot ? 'User www-data\nGroup www-data' : ''}
    TypesConfig ${write('types', 'text/css css\ntext/javascript js\nimage/jpeg jpg\n')}
    ${[ports.http, ports.https, ports.origin].map((port) => `Listen 127.0.0.1:${port}`).join('\n')}
    ${names.map(site).join('\n')}`;
  // As it stops, Apache signals its whole process group, so it has to make one of its own.
  const args = ['-DNO_DETACH', '-f', write('apache.conf', config)];
  return startDaemon(program, args, { host: '127.0.0.1', port: ports.origin });
}

export async function caddy(program, { dir, write, folder, names, root, ports }) {
  const site = (name) => `
http://${name}:${ports.origin}, http://www.${name}:${ports.origin} {
  import ${folder}/${name}/origin.caddy
  root * ${root}
  header X-Owner once
  php_fastcgi unix/${dirname(root)}/php.sock {
    import ${folder}/${name}/origin-php.caddy
  }
  file_server
}
import ${folder}/${name}/front.caddy`;
  const config = `{
  admin off
  http_port ${ports.http}
  https_port ${ports.https}
  grace_period 100ms
}
${names.map(site).join('\n')}
`;
  mkdirSync(join(dir, 'caddy'));
  const env = { XDG_CONFIG_HOME: join(dir, 'caddy'), XDG_DATA_HOME: join(dir, 'caddy') };
  const args = ['run', '--config', write('Caddyfile', config)];
  return startDaemon(program, args, { host: '127.0.0.1', port: ports.origin }, 'SIGTERM', env);
}
