import { z } from 'zod';
import {
  amount,
  forProcess,
  list,
  MiB,
  namedSection,
  off,
  share,
  time,
} from '../../settings/shapes.js';
import { addressRange } from '../../settings/values.js';

const headerName = z.string().regex(/^[\w!#$%&'+.^`|~-]+$/, {
  error: "a header's name, such as CF-IPCountry",
});

/** It is a secret, because the URL may hold a password. */
const storeAddress = z
  .string()
  .refine((text) => text === 'memory' || (/^rediss?:\/\/./.test(text) && URL.canParse(text)), {
    error: 'memory, or a redis:// or rediss:// URL, such as redis://127.0.0.1:6379',
  })
  .meta({ secret: true });

const ofStore = <Value extends z.ZodType>(value: Value): Value =>
  forProcess(value, 'until-first-use');

export const settings = namedSection('pageCache', {
  enabled: off,
  lifetimeMs: time.min(1000).default(600_000),
  maxBytes: ofStore(amount.min(1).default(64 * MiB)),
  store: ofStore(storeAddress.default('memory')),
  storeWaitMs: ofStore(time.min(1).default(200)),
  harmlessCookies: list.default([]),
  harmlessParameters: list.default([]),
  variantCookies: list.default([]),
  variantHeaders: z.array(headerName).default([]),
  checkShare: share.default(0.01),
  purgeFrom: z.array(addressRange).default([]),
  purgeAllHosts: off,
});

export type PageCacheSettings = ReturnType<typeof settings.of>;
