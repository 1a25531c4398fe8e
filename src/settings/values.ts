/** The kinds of value that settings take. Each message completes the sentence "It must be …". */
import { isIP } from 'node:net';
import { z } from 'zod';

const NAMED_RANGES = ['loopback', 'linklocal', 'uniquelocal'];

/** What a text stands for, by which the usual slips in writing it are found. See `config/slips`. */
export type Holds =
  | 'header'
  | `${'cookie' | 'parameter'}${'' | ' of any value'}`
  | 'host'
  | 'file path'
  | 'path pattern'
  | 'asset'
  | 'word';

export function holding<Value extends z.ZodType>(holds: Holds, value: Value): Value {
  return value.meta({ holds });
}

export const namesOf = (holds: Holds): z.ZodDefault<z.ZodArray<z.ZodString>> =>
  z.array(holding(holds, z.string().min(1))).default([]);

export const port = z.int({ error: 'a port number from 0 to 65535' }).min(0).max(65535);

export const origin = z.string().transform((text, context) => {
  const refuse = (message: string): never => {
    context.addIssue({ code: 'custom', message });
    return z.NEVER;
  };
  const url = /^https?:\/\//i.test(text) ? URL.parse(text) : null;
  if (!url) return refuse('an http:// or https:// address, such as http://127.0.0.1:8000');
  if (url.username || url.password) {
    return refuse(`an address without a user name or password: use ${url.origin}`);
  }
  if (url.pathname !== '/' || url.search || url.hash) {
    return refuse(
      `an address without a path or query, since visitors' own are sent on: use ${url.origin}`,
    );
  }
  return url.origin;
});

export const listenHost = z.string().refine((text) => isIP(text) !== 0 || /^[\w.-]+$/.test(text), {
  error: 'an IP address or a host name without a port, such as 127.0.0.1 or ::',
});

/** A host as a URL has it, so that comparing with `URL.host` is enough. */
export const urlHost = holding('host', z.string())
  .refine((text) => !/[/\\?#@*,\s]/.test(text) && URL.canParse(`http://${text}`), {
    error: 'a host without a scheme, a path or *, such as cdn.example.com',
  })
  .transform((text) => new URL(`http://${text}`).host);

export const addressRange = holding('word', z.string()).refine(isAddressRange, {
  error: `an IP address, a range such as 10.0.0.0/8 (not /0), or one of ${NAMED_RANGES.join(', ')}`,
});

export const pathPattern = holding('path pattern', z.string()).regex(/^[/*]/, {
  error: 'a path that starts with / or *, such as /checkout/*',
});

/** Marked so that a relative path is resolved against the file that gave it. */
export const filePath = holding('file path', z.string().min(1));

export const token = z
  .string({ error: 'text of at least 16 characters, in quotes if it looks like a number' })
  .min(16, { error: 'at least 16 characters long' })
  .meta({ secret: true });

/** For Basic authentication (RFC 7617 2). */
export const credentials = z
  .string({ error: 'text of the form user:password, in quotes' })
  .refine((text) => text.includes(':') && !/\p{Cc}/u.test(text), {
    error: 'of the form user:password, on one line',
  })
  .meta({ secret: true });

function isAddressRange(text: string): boolean {
  if (NAMED_RANGES.includes(text)) return true;
  const [address = '', prefix, ...rest] = text.split('/');
  const family = isIP(address);
  if (family === 0 || rest.length > 0) return false;
  if (prefix === undefined) return true;
  return /^[1-9]\d*$/.test(prefix) && Number(prefix) <= (family === 4 ? 32 : 128);
}
