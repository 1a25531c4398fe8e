import type { AddressInfo } from 'node:net';
import type { FastifyInstance } from 'fastify';
import { fields } from '../config/fields.js';
import { flagOf } from '../config/load.js';
import { HoistwayError } from '../errors.js';
import { authority } from '../http/authority.js';

const FAULTS: Record<string, { cause: string; setting: 'host' | 'port' }> = {
  EADDRINUSE: { cause: 'the port is in use', setting: 'port' },
  EACCES: { cause: 'this user may not open the port', setting: 'port' },
  EADDRNOTAVAIL: { cause: 'this machine does not have that address', setting: 'host' },
  EAFNOSUPPORT: { cause: 'this machine does not have that kind of address', setting: 'host' },
  ENOTFOUND: { cause: 'the name is not known', setting: 'host' },
  EAI_AGAIN: { cause: 'the name could not be looked up', setting: 'host' },
};

/** Opens a server's port and returns its URL. `section` prefixes the settings in a message. */
export async function listen(
  server: FastifyInstance,
  { host, port }: { host: string; port: number },
  section: '' | 'admin.' = '',
): Promise<string> {
  try {
    await server.listen({ host, port });
  } catch (error) {
    const fault = FAULTS[(error as NodeJS.ErrnoException).code ?? ''];
    if (!fault) throw error;
    const name = section + fault.setting;
    throw new HoistwayError(
      'HOISTWAY_CANNOT_LISTEN',
      `Cannot listen on ${authority(host, port)}: ${fault.cause}. ` +
        `Choose another ${name} with ${flagOf(name)} or ${fields.get(name)?.variable}.`,
      { cause: error },
    );
  }
  return `http://${authority(host, (server.server.address() as AddressInfo).port)}`;
}
