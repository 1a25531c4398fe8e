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
    IncludeOptional ${placeOf(site, 'rules.conf')}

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

# PHP and the Require ip rules see the visitor's address. For Require not ip, see rules.conf.
RemoteIPHeader X-Forwarded-For
RemoteIPInternalProxy ${trustedBy(plan.origin).join(' ')}

# These arrive only while Hoistway is down. A page's narrower images become the originals.
RedirectMatch 307 "${narrowerImage}" "$1"
Redirect 503 /_hoistway/
`;
}

const RULES = `# This file is yours: the front includes it, and "hoistway setup" never replaces it.
# The site's own VirtualHost no longer meets the visitor, so these lines need care:
#
# SSLVerifyClient, SSLCACertificateFile, SSLCertificateChainFile, SSLProtocol, SSLCipherSuite
#     Move them here. Left there they do nothing, and any client gets in.
# Require not ip, Deny from, and rules on a country or a user agent, in .htaccess too
#     Copy them here, within <Location />. A stored page does not pass the site's VirtualHost.
#     A Require ip that lets only some addresses in keeps working where it is.
# RemoteIPHeader and RemoteIPTrustedProxy, as for a CDN
#     Move them here.
# <VirtualHost ADDRESS:443>, for any site
#     Put that address in place of the * in front.conf, or that other site gets this one's visitors.
# Header always, and Header add, outside any VirtualHost
#     Move them into each site's own VirtualHost, or the header is sent twice.
# %{HTTPS}, in a RewriteCond
#     It now says off. A redirect to https that rests on it would never end.
`;

const linkOf = (site: Site): string => `/etc/apache2/sites-enabled/${linkNameOf(site)}`;

export const apache: Front = {
  name: 'Apache',
  getsCertificates: false,
  files: (site, plan) => ({ 'front.conf': front(site, plan), 'origin.conf': origin(site, plan) }),
  rules: { name: 'rules.conf', text: RULES },
  findRules: `sudo grep -RniE '^[^#]*(SSLVerifyClient|Require +not|Deny +from +[0-9]|RemoteIPHeader|<VirtualHost +[^*]+:443|Header +(always|add)|%.HTTPS.)' /etc/apache2/*-enabled /etc/apache2/apache2.conf`,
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
