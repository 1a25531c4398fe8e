/** The `hoistway.yaml` to start from. It turns on no feature, since `hoistway tune` measures those. */
import { randomBytes } from 'node:crypto';
import type { Settings } from '../../config/schema.js';
import { namesOf, type Plan, type Site } from './plan.js';
import { cacheFolder } from './unit.js';

/** The lines of a site's entry in `sites`. */
export function entryOf(site: Site, origin?: string): string[] {
  const hosts = namesOf(site).map((name) => `'${name}'`);
  return [`  - hosts: [${hosts.join(', ')}]`, ...(origin ? [`    origin: ${origin}`] : [])];
}

export function starter({ front, origin, sites }: Plan, { host, port, admin }: Settings): string {
  const drain = `
# ${front.name} needs this long to notice that Hoistway is stopping.
timeouts:
  drainMs: ${front.drainMs}
`;
  return `# Hoistway's settings. After a change, run: sudo systemctl reload hoistway

origin: ${origin.url}

# Only the front, on this machine, can reach Hoistway. Its files name these two ports.
host: ${host}
port: ${port}
trustedProxies: [loopback]
admin:
  port: ${admin.port}
  # The status page asks for the token as its password. Keep this file from other users.
  requireToken: true
  token: '${randomBytes(24).toString('hex')}'
${front.drainMs ? drain : ''}
# Once images are converted, they outlast a restart in this folder.
convert:
  folder: ${cacheFolder}/images

# "hoistway tune" adds to each site's entry what it finds to be faster.
sites:
${sites.flatMap((site) => entryOf(site)).join('\n')}
`;
}
