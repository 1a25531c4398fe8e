/** Reads the command's flags. They end up in servers' configuration, so only plain values pass. */
import { resolve } from 'node:path';
import { badSetting } from '../../errors.js';
import { type Front, httpsPort, namesOf, type Origin, type Site } from './plan.js';

export interface SetupFlags {
  front: 'nginx' | 'apache' | 'caddy';
  site: string[];
  to: string;
  certificate?: string;
  key?: string;
  force?: boolean;
}

const plainName = /^[a-z\d][a-z\d-]*(\.[a-z\d-]+)*$/;

function readName(given: string, isFirst: boolean): { name: string; port: string } {
  const refuse = (cause: string): never => {
    throw badSetting(`--site ${JSON.stringify(given)}: ${cause}`);
  };
  if (/^http:/i.test(given)) refuse('The front serves the site over HTTPS. Give its host alone.');
  const [, star = '', rest] = /^(?:https:\/\/)?(\*\.)?(.*)$/is.exec(given) ?? [];
  const url = URL.parse(`https://${rest}`);
  const name = url?.hostname.replace(/\.$/, '') ?? '';
  if (!url || url.href !== `${url.origin}/` || !plainName.test(name) || url.port === '0')
    return refuse('It must be a host without a path, such as www.example.com.');
  if (star && isFirst) refuse(`Put the site's main name first, as in ${name},*.${name}.`);
  return { name: star + name, port: url.port };
}

function readTls(name: string, { certificate, key }: SetupFlags, front: Front): Site['tls'] {
  if (certificate === undefined && key === undefined) {
    const folder = `/etc/letsencrypt/live/${name}`;
    if (front.getsCertificates) return undefined;
    return { certificate: `${folder}/fullchain.pem`, key: `${folder}/privkey.pem` };
  }
  if (!certificate || !key) throw badSetting('Give --certificate and --key together.');
  const tls = { certificate: resolve(certificate), key: resolve(key) };
  for (const [flag, path] of Object.entries(tls)) {
    if (/["\\${}\p{Cc}]/u.test(path))
      throw badSetting(
        `--${flag} ${JSON.stringify(path)}: ${front.name} would misread a path with a quote, a backslash, a $ or braces.`,
      );
  }
  return tls;
}

/** Each `--site` is one site: its names, with commas between them. */
export function readSites(flags: SetupFlags, front: Front): Site[] {
  const sites = flags.site.map((given): Site => {
    const read = given.split(',').map((text, index) => readName(text.trim(), index === 0));
    const [name = '', ...aliases] = read.map((one) => one.name);
    const [port = httpsPort, other] = new Set(read.flatMap((one) => one.port || []).map(Number));
    if (other) throw badSetting(`--site ${given}: The names of one site share one port.`);
    return { name, aliases, port, tls: readTls(name, flags, front) };
  });
  const twice = sites.flatMap(namesOf).find((name, index, all) => all.indexOf(name) !== index);
  if (twice) throw badSetting(`--site names ${twice} twice. Give each name to one site.`);
  return sites;
}

/** `url` has passed as the `origin` setting. */
export function readOrigin(url: string): Origin {
  const { protocol, hostname, port } = new URL(url);
  if (protocol !== 'http:' || !(plainName.test(hostname) || hostname.startsWith('[')))
    throw badSetting(
      `--origin ${url}: The front ends TLS, so give the plain HTTP address at which the site's own server will listen, such as http://127.0.0.1:8000.`,
    );
  const isLoopback = /^(localhost|127(\.\d+){3}|\[::1\])$/.test(hostname);
  return { url, hostname, port: Number(port || 80), isLoopback };
}
