import { startBrowser } from './browser.js';
import { openInFirefox } from './firefox.js';
import { startWebKit } from './webkit.js';

/** Each opens a page that does the rest by itself, until the test ends. */
export const engines = {
  async Chromium(t, url) {
    const browser = await startBrowser();
    t.teardown(() => browser.close());
    await (await browser.newPage()).goto(url, { waitUntil: 'commit' });
  },
  Firefox: async (t, url) => t.teardown(await openInFirefox(url)),
  WebKit: async (t, url) => (await startWebKit(t)).goto(url, { isAwaited: false }),
};
