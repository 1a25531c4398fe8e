/** What `hoistway setup` writes files for, and what each kind of front adds to them. */

/** Where the files stand once they are in place. */
export const home = '/etc/hoistway';
export const settingsName = 'hoistway.yaml';
export const unitName = 'hoistway.service';

export interface Site {
  /** The first name, which also names the site's folder. */
  name: string;
  aliases: string[];
  port: number;
  /** Undefined where the front chooses, as Caddy does. */
  tls: { certificate: string; key: string } | undefined;
}

export interface Origin {
  url: string;
  hostname: string;
  port: number;
  /** It is on this machine, and can be reached from nowhere else. */
  isLoopback: boolean;
}

export interface Plan {
  front: Front;
  origin: Origin;
  sites: Site[];
  /** Hoistway's two ports, each as `HOST:PORT`. */
  proxy: string;
  admin: string;
  hasIpv6: boolean;
}

/** A sentence for the owner, with the lines that it speaks of. */
export interface Step {
  text: string;
  lines: string[];
}

export interface Front {
  name: string;
  getsCertificates: boolean;
  /** The time that the front needs to notice that Hoistway is stopping. */
  drainMs?: number;
  /** The texts of one site's files, by their names in its folder. */
  files(site: Site, plan: Plan): Record<string, string>;
  /** The file in each site's folder that its front includes, and that is the owner's to fill. */
  rules: { name: string; text: string };
  /** A command that lists the lines of the present configuration of which that file speaks. */
  findRules: string;
  /** The change to the site's own configuration that makes it the origin. */
  moveOrigin(site: Site, plan: Plan): Step[];
  /** The commands that put the fronts in place, and those that take them away. */
  link(sites: Site[]): string[];
  unlink(sites: Site[]): string[];
  /** Checks the server's configuration, and loads it if it is good. */
  reload: string;
}

export const httpsPort = 443;

export const namesOf = ({ name, aliases }: Site): string[] => [name, ...aliases];

export const placeOf = ({ name }: Site, file: string): string => `${home}/${name}/${file}`;

/**
 * The name of the link to a site's front. It sorts last, so that a block which the owner has for
 * port 80, and which may be what renews the certificate, still wins over the front's.
 */
export const linkNameOf = ({ name }: Site): string => `zz-hoistway-${name}.conf`;

export const urlOf = ({ name, port }: Site): string => new URL(`https://${name}:${port}/`).href;

/** The addresses from which the origin believes `X-Forwarded-For`. */
export function trustedBy({ isLoopback }: Origin): string[] {
  const loopback = ['127.0.0.1', '::1'];
  return isLoopback ? loopback : [...loopback, '10.0.0.0/8', '172.16.0.0/12', '192.168.0.0/16'];
}

/** The origin's address for a server's `listen` line. */
export function listenerOf({ isLoopback, hostname, port }: Origin): string {
  return isLoopback ? `${hostname}:${port}` : String(port);
}

/**
 * The URL of a narrower image, which ends with the original's path. That path cannot start with a
 * second slash or a backslash, or a redirect to it would leave the site.
 */
export const narrowerImage = String.raw`^/_hoistway/v1/w[0-9]+-[0-9a-f]+(/[^/\x5c].*)$`;

/** Joins lines, and leaves out those whose condition failed. */
export const linesOf = (...lines: (string | false | undefined)[]): string =>
  lines.filter((line) => typeof line === 'string').join('\n');
