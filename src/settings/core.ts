/** The settings that belong to no pass and no feature. Sizes are bytes, and times milliseconds. */
import { z } from 'zod';
import { amount, forProcess, list, MiB, off, on, section, time } from './shapes.js';
import {
  addressRange,
  credentials,
  filePath,
  listenHost,
  namesOf,
  origin,
  pathPattern,
  port,
  token,
  urlHost,
} from './values.js';

export const core = {
  origin,
  originCa: filePath.optional(),
  originCredentials: credentials.optional(),
  host: forProcess(listenHost.default('0.0.0.0')),
  port: forProcess(port.default(8080)),
  trustedProxies: forProcess(
    z.array(addressRange).default(['loopback', 'linklocal', 'uniquelocal']),
    'always',
  ),
  admin: forProcess(
    section({
      host: listenHost.default('127.0.0.1'),
      port: port.default(9090),
      token: token.optional(),
      requireToken: off,
    }),
  ),
  log: section({
    level: forProcess(
      z.enum(['debug', 'info', 'warn', 'error', 'silent']).default('info'),
      'always',
    ),
    format: forProcess(z.enum(['auto', 'pretty', 'json']).default('auto')),
  }),
  bypass: section({ paths: z.array(pathPattern).default([]), cookies: namesOf('cookie') }),
  exclude: namesOf('asset'),
  keep: list.default([]),
  blockStyles: section({ folder: filePath.optional(), themeJson: filePath.optional() }),
  hooks: section({ modules: z.array(filePath).default([]), timeoutMs: time.min(1).default(500) }),
  thrift: section({ enabled: on }),
  hints: section({ enabled: on, early: off }),
  vary: section({ encodingOnly: off }),
  cache: section({
    maxBytes: forProcess(amount.min(1).default(64 * MiB)),
    freshMs: time.default(60_000),
    waitMs: time.default(250),
    hosts: z.array(urlHost).default([]),
  }),
  timeouts: section({
    connectMs: time.min(1).default(10_000),
    responseMs: time.min(1).default(3_600_000),
    pageMs: time.min(1).default(60_000),
    queueMs: time.min(1).default(1000),
    drainMs: forProcess(time.default(0)),
    shutdownMs: forProcess(time.default(8000)),
  }),
  limits: section({
    pageBytes: amount.default(5 * MiB),
    sheetBytes: amount.default(2 * MiB),
    scriptBytes: amount.default(2 * MiB),
    bufferedBytes: forProcess(amount.default(32 * MiB)),
    sheetFetches: forProcess(amount.min(1).default(6)),
    headerBytes: forProcess(amount.min(1024).default(64 * 1024)),
  }),
  check: section({ browser: forProcess(filePath.optional(), 'always') }),
};

export type CoreSettings = z.output<z.ZodObject<typeof core>>;
