import { existsSync } from 'node:fs';
import {
  type Front,
  httpsPort,
  linesOf,
  linkNameOf,
  listenerOf,
  namesOf,
  narrowerImage,
  placeOf,
  type Plan,
  type Site,
  trustedBy,
} from './plan.js';

function listen(options: string, { hasIpv6 }: Plan): string {
  return linesOf(`    listen ${options};`, hasIpv6 && `    listen [::]:${options};`);
}

function plainServer(site: Site, plan: Plan): string {
  return `
server {
${listen('80', plan)}
    server_name ${namesOf(site).join(' ')};

    # The certificate is renewed from the site's own folder, as before.
    location /.well-known/acme-challenge/ {
        proxy_pass ${plan.origin.url};
        proxy_set_header Host $http_host;
        proxy_set_header X-Forwarded-For $remote_addr;
    }
    location / {
        return 301 https://$host$request_uri;
    }
}
`;
}

function front(site: Site, plan: Plan): string {
  const upstream = `hoistway.${site.name}`;
  return `# nginx ends TLS for ${site.name}, and asks Hoistway. While Hoistway is down, it asks the origin.

upstream ${upstream} {
    # Every request tries Hoistway first, so that no edit goes round one that has stored pages.
    server ${plan.proxy} max_fails=0;
    server ${plan.origin.hostname}:${plan.origin.port} max_fails=0 backup;
    keepalive 32;
    # Under Hoistway's 72 seconds, so that nginx is the one to close an idle connection.
    keepalive_timeout 60s;
}

map $http_upgrade $hoistway_connection {
    default upgrade;
    '' '';
}

server {
${listen(`${site.port} ssl http2`, plan)}
    server_name ${namesOf(site).join(' ')};
    ssl_certificate "${site.tls?.certificate}";
    ssl_certificate_key "${site.tls?.key}";
    include ${placeOf(site, 'rules*.conf')};

    # The origin has its own limit on uploads.
    client_max_body_size 1g;
    # This adds nothing. It keeps the http block's headers, which the origin adds, from coming twice.
    add_header X-Hoistway '';

    # One location for everything: a rule for *.css would take /_hoistway/ away from Hoistway.
    location / {
        proxy_pass http://${upstream};
        proxy_http_version 1.1;
        proxy_set_header Upgrade $http_upgrade;
        proxy_set_header Connection $hoistway_connection;

        # Hoistway and the origin believe these, so none may be left as the visitor sent it.
        proxy_set_header Host $http_host;
        proxy_set_header X-Forwarded-Host $http_host;
        proxy_set_header X-Forwarded-Proto https;
        proxy_set_header X-Forwarded-For $remote_addr;
        proxy_set_header X-Forwarded-Port '';
        proxy_set_header Forwarded '';

        # A POST that has reached Hoistway, such as an order, is never sent a second time.
        proxy_next_upstream error;
        # As timeouts.responseMs and limits.headerBytes.
        proxy_read_timeout 1h;
        proxy_buffer_size 64k;
        proxy_buffers 8 64k;
    }
}
${site.port === httpsPort ? plainServer(site, plan) : ''}`;
}

function origin(site: Site, plan: Plan): string {
  return `# Include this in the server block of ${site.name}, in place of its listen lines.

listen ${listenerOf(plan.origin)};

# PHP, the log and the block's allow rules see the visitor's address. For deny, see rules.conf.
${linesOf(...trustedBy(plan.origin).map((range) => `set_real_ip_from ${range};`))}
real_ip_header X-Forwarded-For;
real_ip_recursive on;

# nginx's own redirects, as from /wp-admin to /wp-admin/, do not name this port.
absolute_redirect off;

# These arrive only while Hoistway is down. A page's narrower images become the originals.
if ($request_uri ~ "${narrowerImage}") {
    return 307 $1;
}
location ^~ /_hoistway/ {
    return 503;
}
`;
}

function php(site: Site): string {
  return `# Include this after the other fastcgi_param lines, in each location of ${site.name} that runs PHP.

# Visitors come only over HTTPS.
fastcgi_param HTTPS on;
fastcgi_param REQUEST_SCHEME https;
fastcgi_param SERVER_PORT ${site.port};

# The front, too, has to hear that an answer is a stream.
fastcgi_pass_header X-Accel-Buffering;
`;
}

const RULES = `# This file is yours: the front includes it, and "hoistway setup" never replaces it.
# The site's own block no longer meets the visitor, so these of its lines need care:
#
# ssl_verify_client, ssl_client_certificate, ssl_protocols, ssl_ciphers
#     Move them here. Left there they do nothing, and any client gets in.
# deny ADDRESS, limit_req, limit_conn, and rules on a country or a user agent
#     Copy those that stand outside any location here. A stored page does not pass the site's
#     block. A list of allow lines that ends in "deny all" keeps working where it is.
# real_ip_header, real_ip_recursive and set_real_ip_from, as for a CDN
#     Move them here.
# listen ADDRESS:443, in any site's block
#     Add the same line here, or that other site gets this one's visitors.
# $scheme, $https and $server_port
#     They now say http there. Write https, on and 443 in their place.
`;

/** Debian reads this folder last. Other systems have only conf.d. */
const SITES = '/etc/nginx/sites-enabled';
const linkOf = (site: Site): string =>
  `${existsSync(SITES) ? SITES : '/etc/nginx/conf.d'}/${linkNameOf(site)}`;

export const nginx: Front = {
  name: 'nginx',
  getsCertificates: false,
  files: (site, plan) => ({
    'front.conf': front(site, plan),
    'origin.conf': origin(site, plan),
    'origin-php.conf': php(site),
  }),
  rules: { name: 'rules.conf', text: RULES },
  findRules: String.raw`sudo grep -RnE '^[^#]*(ssl_verify_client|deny +[0-9a-f]+[.:]|limit_(req|conn) |real_ip_header|listen +([0-9.]+|\[[^]]*[0-9a-f]\]):443|\$(scheme|https|server_port)\b)' /etc/nginx/sites-enabled /etc/nginx/conf.d -s`,
  moveOrigin: (site) => [
    {
      text: `In the server block that runs ${site.name}, put a # before each listen line and any redirect from http to https, and add this. A separate block for port 80 stays as it is, and nginx's warning of its conflicting name does no harm.`,
      lines: [`include ${placeOf(site, 'origin.conf')};`],
    },
    {
      text: 'Add this at the end of each of its locations that has fastcgi_pass. The other fastcgi_param lines, or their include, have to be in that location too, or pages come out blank.',
      lines: [`include ${placeOf(site, 'origin-php.conf')};`],
    },
  ],
  link: (sites) => sites.map((site) => `sudo ln -s ${placeOf(site, 'front.conf')} ${linkOf(site)}`),
  unlink: (sites) => sites.map((site) => `sudo rm ${linkOf(site)}`),
  reload: 'sudo nginx -t && sudo systemctl reload nginx',
};
