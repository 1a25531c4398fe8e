/** How a command asks the admin port of a running Hoistway. */
import { type Dispatcher, request } from 'undici';
import { type ErrorCode, HoistwayError } from '../errors.js';
import { authority } from '../http/authority.js';
import { readJson } from '../json.js';
import type { CoreSettings } from '../settings/core.js';

const anyAddress: Record<string, string> = { '0.0.0.0': '127.0.0.1', '::': '::1' };

export const notHoistway = "this is not Hoistway's admin port.";

export class AdminClient {
  private readonly address: string;

  constructor(
    private readonly admin: CoreSettings['admin'],
    private readonly code: ErrorCode,
  ) {
    this.address = `http://${authority(anyAddress[admin.host] ?? admin.host, admin.port)}`;
  }

  fault(cause: string): HoistwayError {
    return new HoistwayError(this.code, `${this.address}: ${cause}`);
  }

  /** Gives an answer with the status 200, or throws a `HoistwayError`. */
  async ask(
    method: 'GET' | 'POST',
    path: string,
    accept: string,
  ): Promise<{ headers: Dispatcher.ResponseData['headers']; text: string }> {
    const { token } = this.admin;
    const authorization = token && `Basic ${Buffer.from(`:${token}`).toString('base64')}`;
    const { statusCode, headers, text } = await request(this.address + path, {
      method,
      headers: { accept, authorization },
      headersTimeout: 30_000,
      bodyTimeout: 30_000,
    })
      .then(async (response) => ({ ...response, text: await response.body.text() }))
      .catch(({ message }: Error) => {
        throw this.fault(`no admin port answers (${message}). Is Hoistway running?`);
      });
    if (statusCode === 200) return { headers, text };
    const { error } = (readJson(text) ?? {}) as { error?: unknown };
    if (typeof error !== 'string') throw this.fault(notHoistway);
    if (statusCode !== 401) throw this.fault(error);
    throw this.fault(
      `${token ? 'admin.token is not the one that the server runs with' : 'it needs admin.token'}. Name the server's settings file with --config, or set HOISTWAY_ADMIN_TOKEN.`,
    );
  }
}
