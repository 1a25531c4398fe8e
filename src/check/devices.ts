import type { IncomingHttpHeaders } from 'node:http';
import type { BrowserContextOptions } from 'playwright-core';
import type { Visitor } from './site/site.js';

// Sites send phones other markup, and some refuse a browser that calls itself headless.
const engine = 'AppleWebKit/537.36 (KHTML, like Gecko) Chrome/140.0.0.0';

const phone = {
  viewport: { width: 390, height: 844 },
  isMobile: true,
  hasTouch: true,
  userAgent: `Mozilla/5.0 (Linux; Android 10; K) ${engine} Mobile Safari/537.36 Hoistway`,
};

export const devices = {
  phone,
  /** Its density decides which file of an image is fetched. Comparisons draw faster without. */
  timedPhone: { ...phone, viewport: { width: 412, height: 823 }, deviceScaleFactor: 1.75 },
  desktop: {
    viewport: { width: 1350, height: 940 },
    userAgent: `Mozilla/5.0 (X11; Linux x86_64) ${engine} Safari/537.36 Hoistway`,
  },
} satisfies Record<string, BrowserContextOptions>;

export const widths = ['phone', 'desktop'] as const;

export type Device = keyof typeof devices;
export type Width = (typeof widths)[number];

export function isOurVisitor(headers: IncomingHttpHeaders): boolean {
  return headers['user-agent']?.endsWith(' Hoistway') === true;
}

/** The same device with Firefox. */
export function inAnotherBrowser(userAgent: string): string {
  return userAgent
    .replace(/AppleWebKit.*Chrome\/[\d.]+/, 'Gecko/20100101 Firefox/140.0')
    .replace(/Safari\S+ /, '');
}

export function visitorOf(width: Width): Visitor {
  return { accept: 'text/html,*/*;q=0.8', 'user-agent': devices[width].userAgent };
}
