import { z } from 'zod';
import { matchesPattern } from '../../settings/pattern.js';
import {
  amount,
  forProcess,
  MiB,
  namedSection,
  type NamedSection,
  off,
  share,
  time,
} from '../../settings/shapes.js';
import { addressRange, holding, namesOf } from '../../settings/values.js';

/** How the names of a login, a cart, a comment and a password start. No setting makes one harmless. */
const personalCookies = [
  ...['wordpress_logged_in_', 'wordpress_sec_', 'wp-postpass_', 'comment_author_'],
  ...['wp_woocommerce_session_', 'woocommerce_items_in_cart', 'woocommerce_cart_hash'],
];
const personalCookie = new RegExp(`^(${personalCookies.join('|')}|wordpress_[\\da-f]{32})`);
export const isPersonalCookie = (name: string): boolean => personalCookie.test(name);
export const sessionCookie = 'PHPSESSID';

const ignorableCookie = holding('cookie', z.string().min(1)).refine(
  (pattern) =>
    !isPersonalCookie(pattern) && !personalCookies.some((name) => matchesPattern(pattern, name)),
  { error: 'a cookie that is no login, cart, comment or password, since pages depend on those' },
);

const headerName = holding('header', z.string()).regex(/^[\w!#$%&'+.^`|~-]+$/, {
  error: "a header's name, such as CF-IPCountry",
});

/** It is a secret, because the URL may hold a password. */
const storeAddress = holding('word', z.string())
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
  whenBusy: z.enum(['stale', 'wait']).default('stale'),
  harmlessCookies: namesOf('cookie'),
  ignoredCookies: z.array(ignorableCookie).default([]),
  harmlessParameters: namesOf('parameter'),
  readParameters: namesOf('parameter of any value'),
  variantCookies: namesOf('cookie of any value'),
  variantHeaders: z.array(headerName).default([]),
  checkShare: share.default(0.01),
  purgeFrom: z.array(addressRange).default([]),
  purgeAllHosts: off,
});

export type PageCacheSettings = ReturnType<typeof settings.of>;

/** For a feature that works only with stored pages. Undefined where the site has them, or has it off. */
export function lackOfPageCache(feature: NamedSection, site: object): string | undefined {
  if (!feature.of(site).enabled || settings.of(site).enabled) return undefined;
  return `${feature.name}.enabled does nothing while the page cache is off. Set pageCache.enabled too.`;
}
