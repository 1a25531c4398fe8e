/** Browsers that trust a front. Under a certificate error, Chromium would cache no preload. */
import { createHash, X509Certificate } from 'node:crypto';
import { startBrowser } from '../../support/browser.js';
import { openInFirefox } from '../../support/firefox.js';

const SHA_256 = 'OID.2.16.840.1.101.3.4.2.1';

export async function chromiumFor(t, { cert }) {
  const key = new X509Certificate(cert).publicKey.export({ type: 'spki', format: 'der' });
  const hash = createHash('sha256').update(key).digest('base64');
  const browser = await startBrowser([`--ignore-certificate-errors-spki-list=${hash}`], {
    whole: true,
  });
  t.teardown(() => browser.close());
  return browser;
}

/** Opens a path in a window of that width, and gives a function that closes it. */
export function firefoxAt({ url, cert }, path, width) {
  const exception = [`${new URL(url).host}:`, SHA_256, new X509Certificate(cert).fingerprint256];
  return openInFirefox(url + path, {
    args: ['--width', String(width), '--height', '900'],
    files: { 'cert_override.txt': `${exception.join('\t')}\t\n` },
  });
}
