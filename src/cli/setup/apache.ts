import {
  type Front,
  httpsPort,
  linesOf,
  linkNameOf,
  listenerOf,
  narrowerImage,
  placeOf,
  type Plan,
  type Site,
  trustedBy,
} from './plan.js';

const MODULES = 'ssl headers remoteip proxy_http proxy_balancer lbmethod_byrequests';

function names({ name, aliases }: Site): string {
  return linesOf(`    ServerName ${name}`, ...aliases.map((alias) => `    ServerAlias ${alias}`));
}

function plainHost(site: Site, { origin }: Plan): string {
  return String.raw`
<VirtualHost *:80>
${names(site)}

    # The certificate is renewed from the site's own folder, as before.
    ProxyPreserveHost On
    RequestHeader unset X-Forwarded-For
    ProxyPass /.well-known/acme-challenge/ ${origin.url}/.well-known/acme-challenge/
    <LocationMatch "^/(?!\.well-known/acme-challenge/)">
        Redirect 301 "https://%{SERVER_NAME}%{REQUEST_URI}"
    </LocationMatch>
</VirtualHost>
`;
}

function front(site: Site, plan: Plan): string {
  const isUsual = site.port === httpsPort;
  return `# Apache ends TLS for ${site.name}, and asks Hoistway. While Hoistway is down, it asks the origin.
# It needs these modules: ${MODULES}.
${isUsual ? '' : `\nListen ${site.port} https\n`}
<VirtualHost *:${site.port}>
${names(site)}
    SSLEngine on
    SSLCertificateFile "${site.tls?.certificate}"
    SSLCertificateKeyFile "${site.tls?.key}"
    Protocols h2 http/1.1

    # Hoistway and the origin believe these, so none may be left as the visitor sent it.
    ProxyPreserveHost On
    RequestHeader set X-Forwarded-Proto https
    RequestHeader unset X-Forwarded-For
    RequestHeader unset X-Forwarded-Host
    RequestHeader unset X-Forwarded-Port
    RequestHeader unset X-Forwarded-Server
    RequestHeader unset Forwarded

    # A refused connection goes to the origin, and Hoistway is tried again after a second. Apache
    # does not repeat a request that has reached Hoistway, such as an order.
    <Proxy balancer://hoistway>
        # The ttl is under Hoistway's 72 seconds, so that Apache is the one to close an idle connection.
        BalancerMember http://${plan.proxy} retry=1 ttl=60 upgrade=websocket
        BalancerMember ${plan.origin.url} retry=0 status=+H disablereuse=on upgrade=websocket
        ProxySet maxattempts=3
    </Proxy>

    # Paths go on as the visitor wrote them.
    AllowEncodedSlashes NoDecode
    ProxyPass / balancer://hoistway/ nocanon
</VirtualHost>
${isUsual ? plainHost(site, plan) : ''}`;
}

function origin(site: Site, plan: Plan): string {
  return `# Include this as the last line of the VirtualHost of ${site.name}.

# The front ends TLS, and visitors come only over HTTPS. PHP and Apache's own redirects are told so.
<IfModule ssl_module>
    SSLEngine off
</IfModule>
ServerName https://${site.name}:${site.port}
${linesOf(...site.aliases.map((alias) => `ServerAlias ${alias}`), 'SetEnvIf Host ^ HTTPS=on')}

# PHP and the Require ip rules see the visitor's address.
RemoteIPHeader X-Forwarded-For
RemoteIPInternalProxy ${trustedBy(plan.origin).join(' ')}

# These arrive only while Hoistway is down. A page's narrower images become the originals.
RedirectMatch 307 "${narrowerImage}" "$1"
Redirect 503 /_hoistway/
`;
}

const linkOf = (site: Site): string => `/etc/apache2/sites-enabled/${linkNameOf(site)}`;

export const apache: Front = {
  name: 'Apache',
  getsCertificates: false,
  files: (site, plan) => ({ 'front.conf': front(site, plan), 'origin.conf': origin(site, plan) }),
  moveOrigin(site, { origin }) {
    const address = listenerOf(origin);
    return [
      {
        text: `Give the VirtualHost that runs ${site.name} this first line and this last line. Put a # before any redirect from http to https, in it and in .htaccess.`,
        lines: [
          `<VirtualHost ${origin.isLoopback ? address : `*:${address}`}>`,
          `Include ${placeOf(site, 'origin.conf')}`,
        ],
      },
      { text: 'Add this to ports.conf, unless it is there:', lines: [`Listen ${address}`] },
      {
        text: 'Double MaxRequestWorkers, and ServerLimit with it, since a request now takes one worker in the front and one in the origin.',
        lines: [],
      },
    ];
  },
  link: (sites) => [
    `sudo a2enmod ${MODULES}`,
    ...sites.map((site) => `sudo ln -s ${placeOf(site, 'front.conf')} ${linkOf(site)}`),
  ],
  unlink: (sites) => sites.map((site) => `sudo rm ${linkOf(site)}`),
  // The balancer's memory and MaxRequestWorkers' limit are set up only by a whole restart.
  reload: 'sudo apachectl configtest && sudo systemctl restart apache2',
};
