import { launchBrowser } from '../../../dist/check/browser/launch.js';
import { devices } from '../../../dist/check/devices.js';
import { settles } from '../../../dist/check/browser/settle.js';
import { takeSnapshot } from '../../../dist/check/browser/snapshot.js';
import { findProgram } from '../wordpress/programs.js';

export const VIEWPORTS = { phone: devices.phone.viewport, desktop: devices.desktop.viewport };

/** Chromium's engine without the browser around it, which costs as much again for each new tab. */
export const findHeadlessShell = () =>
  process.env.CHROMIUM || findProgram('chromium-headless-shell');

/**
 * A Chromium that can reach loopback alone: themes and posts name hosts of fonts and embeds. A test
 * of what happens outside the page, as in the network stack, asks for the `whole` browser.
 */
export function startBrowser(args = [], { whole = false } = {}) {
  return launchBrowser({
    path: whole ? process.env.CHROMIUM : findHeadlessShell(),
    args: [
      '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
      '--no-proxy-server',
      ...args,
    ],
  });
}

export async function settle(page) {
  if (!(await settles(page, 30_000)))
    throw new Error(`${page.url()} is still loading images or fonts.`);
}

/** Loads a URL as a new visitor. `contextOptions` are Playwright's, such as `viewport`. */
export async function visit(browser, url, contextOptions = {}) {
  const page = await browser.newPage({ viewport: VIEWPORTS.desktop, ...contextOptions });
  try {
    return await view(page, url);
  } finally {
    await page.close();
  }
}

/** Loads a URL in an open tab, which is several times faster than in a new one. */
export async function view(page, url) {
  const response = await page.goto(url);
  await settle(page);
  return {
    status: response.status(),
    headers: response.headers(),
    snapshot: await takeSnapshot(page),
    bodyStyles: await page.evaluate(() =>
      [...document.body.querySelectorAll('style, link[rel=stylesheet]')].map(({ id }) => id),
    ),
  };
}
