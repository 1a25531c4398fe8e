import { existsSync, readdirSync } from 'node:fs';
import { delimiter, join } from 'node:path';

// Servers live in sbin, which an ordinary user's PATH leaves out.
const directories = [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin', '/usr/local/sbin'];

export const DEBIAN_WORDPRESS = '/usr/share/wordpress';

/** The path of a program, which may have a version after its name, as `php-fpm8.2` does. */
export function findProgram(name) {
  const pattern = new RegExp(`^${name}[\\d.]*$`);
  for (const directory of directories.filter((path) => existsSync(path))) {
    const file = readdirSync(directory).find((entry) => pattern.test(entry));
    if (file) return join(directory, file);
  }
  return undefined;
}

export function requireProgram(name) {
  const path = findProgram(name);
  if (!path) throw new Error(`${name} is missing: "npm run test:e2e" says what to install.`);
  return path;
}
