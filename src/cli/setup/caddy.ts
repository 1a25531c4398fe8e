import {
  type Front,
  httpsPort,
  namesOf,
  narrowerImage,
  placeOf,
  type Plan,
  type Site,
  trustedBy,
} from './plan.js';

const CADDYFILE = '/etc/caddy/Caddyfile';

function front(site: Site, { origin, proxy, admin }: Plan): string {
  const { tls, port } = site;
  const addresses = namesOf(site).map((name) => (port === httpsPort ? name : `${name}:${port}`));
  return `# Caddy ends TLS for ${site.name}, and asks Hoistway. While Hoistway is down, it asks the origin.

${addresses.join(', ')} {
	import rules.caddy${tls ? `\n\ttls "${tls.certificate}" "${tls.key}"` : ''}

	# Hoistway and the origin believe these. Caddy itself sets the other X-Forwarded headers.
	request_header -Forwarded
	request_header -X-Forwarded-Port

	# Most releases of Caddy lose a request's body to a refused connection. So a request that may
	# have one first asks the admin port, without it, whether Hoistway is ready.
	@hoistway_write not method GET HEAD
	reverse_proxy @hoistway_write ${admin} {
		method GET
		rewrite /readyz
		@stopping status 503
		handle_response @stopping {
			error 502
		}
		handle_response {
			vars hoistway_has_it yes
		}
	}

	reverse_proxy ${proxy} {
		transport http {
			# Under Hoistway's 72 seconds, so that Caddy is the one to close an idle connection.
			keepalive 60s
		}
	}

	# A refusal by rules.caddy stays one. A write that has reached Hoistway, such as an order, is
	# never sent a second time.
	handle_errors {
		@hoistway_down {
			vars {http.error.status_code} 502
			not vars hoistway_has_it yes
		}
		handle @hoistway_down {
			reverse_proxy ${origin.url}
		}
		handle {
			respond "" {http.error.status_code}
		}
	}
}
`;
}

function origin(site: Site, plan: Plan): string {
  const { isLoopback, hostname } = plan.origin;
  return String.raw`# Import this in the block that runs ${site.name}.
${isLoopback ? `\nbind ${hostname.replace(/[[\]]/g, '')}\n` : ''}
# The visitor's address is the last but for the front's own, which Hoistway adds.
@hoistway_forwarded {
	remote_ip ${trustedBy(plan.origin).join(' ')}
	header_regexp hoistway_visitor X-Forwarded-For ([^,\s]+)(,\s*127\.0\.0\.1)?$
}
@hoistway_direct not {
	remote_ip ${trustedBy(plan.origin).join(' ')}
	header X-Forwarded-For *
}
vars @hoistway_forwarded hoistway_visitor {re.hoistway_visitor.1}
vars @hoistway_direct hoistway_visitor {remote_host}

# These arrive only while Hoistway is down. A page's narrower images become the originals.
@hoistway_image vars_regexp hoistway_image {http.request.orig_uri} ${narrowerImage}
redir @hoistway_image {re.hoistway_image.1} 307
respond /_hoistway/* 503
`;
}

function php(site: Site, plan: Plan): string {
  return `# Import this between the braces of php_fastcgi, in the block that runs ${site.name}.

trusted_proxies ${trustedBy(plan.origin).join(' ')}
env REMOTE_ADDR {vars.hoistway_visitor}

# Visitors come only over HTTPS.
env HTTPS on
env REQUEST_SCHEME https
env SERVER_PORT ${site.port}
`;
}

const RULES = `# This file is yours: the front imports it, and "hoistway setup" never replaces it.
# The site's own block no longer meets the visitor, so these of its lines need care:
#
# remote_ip and client_ip, with the directives that use them
#     Move them here. Left there they see 127.0.0.1, which may let everyone in.
# tls, with any client_auth
#     Move it here, and give "hoistway setup" no --certificate.
# bind
#     Move it here.
# Rules on a country or a user agent
#     Copy them here. A stored page does not pass the site's block.
# {scheme}, and the protocol matcher
#     They now say http there. Write https in place of {scheme}.

# Caddy warns of a file that has only comments.
vars hoistway_rules read
`;

const importOf = (site: Site): string => `import ${placeOf(site, 'front.caddy')}`;

export const caddy: Front = {
  name: 'Caddy',
  getsCertificates: true,
  // A write that was told "ready" a moment before the stop still has to find the port open.
  drainMs: 1000,
  files: (site, plan) => ({
    'front.caddy': front(site, plan),
    'origin.caddy': origin(site, plan),
    'origin-php.caddy': php(site, plan),
  }),
  rules: { name: 'rules.caddy', text: RULES },
  findRules: `sudo grep -RnE '^[^#]*(remote_ip|client_ip|tls|bind|[{]scheme[}]|protocol)' /etc/caddy`,
  moveOrigin: (site, { origin }) => [
    {
      text: `Make these the first lines of the block that runs ${site.name}:`,
      lines: [
        `${namesOf(site)
          .map((name) => `http://${name}:${origin.port}`)
          .join(', ')} {`,
        `import ${placeOf(site, 'origin.caddy')}`,
      ],
    },
    {
      text: 'Give its php_fastcgi line braces, with this between them:',
      lines: [`import ${placeOf(site, 'origin-php.caddy')}`],
    },
  ],
  link: (sites) => sites.map((site) => `echo '${importOf(site)}' | sudo tee -a ${CADDYFILE}`),
  unlink: (sites) => sites.map((site) => `sudo sed -i '\\|^${importOf(site)}$|d' ${CADDYFILE}`),
  // Caddy keeps its old configuration if the new one is bad.
  reload: 'sudo systemctl reload caddy',
};
