/** Stands in, on loopback, for Google Fonts, Bunny Fonts and one other host of font sheets. */
import { launchBrowser } from '../../../../dist/check/browser/launch.js';
import { selfSigned } from '../../../../dist/check/site/certificate.js';
import { startOrigin } from '../../../support/servers.js';
import { findHeadlessShell } from '../../support/browser.js';
import { file } from './site.js';
import { SQUARE_FONT } from './square-font.js';

/** The host of the font files, by the host of their sheets. */
export const FILE_HOSTS = {
  'fonts.googleapis.com': 'fonts.gstatic.com',
  'fonts.bunny.net': 'fonts.bunny.net',
  'fonts.example': 'fonts.example',
};

export const serveFonts = (scheme) => (request, response) => {
  const { host, pathname, searchParams } = new URL(request.url, `https://${request.headers.host}`);
  if (pathname === '/square.ttf') return file(pathname, SQUARE_FONT)(request, response);

  const [family] = searchParams.get('family').split(':');
  // Of two, the first counts, so that a `display` that is merely appended shows.
  const display = searchParams.get('display');
  const css = `@font-face{font-family:'${family}';${display ? `font-display:${display};` : ''}
    src:url(${scheme}://${FILE_HOSTS[host]}/square.ttf)}`;
  file('fonts.css', css, { 'cache-control': 'private, max-age=600' })(request, response);
};

/** A Chromium that finds the stand-in under those hosts' names, and no other name at all. */
export async function launchWithFontHosts(t, site) {
  const tls = await selfSigned('fonts.googleapis.com');
  const standIn = new URL((await startOrigin(t, site.watched(serveFonts('https')), { tls })).url)
    .host;
  const hosts = new Set(Object.entries(FILE_HOSTS).flat());
  const rules = [...hosts].map((host) => `MAP ${host} ${standIn}`);
  return launchBrowser({
    path: findHeadlessShell(),
    args: [
      `--host-resolver-rules=${rules.join(', ')}, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1`,
      '--no-proxy-server',
      '--ignore-certificate-errors',
    ],
  });
}
