import { KeyObject } from 'node:crypto';
import { isIP } from 'node:net';
import 'reflect-metadata';

// It needs the polyfill above as it loads.
const { SubjectAlternativeNameExtension, X509CertificateGenerator } =
  await import('@peculiar/x509');

const algorithm = { name: 'ECDSA', namedCurve: 'P-256', hash: 'SHA-256' };

/** For host names or IP addresses. */
export async function selfSigned(...hosts: string[]): Promise<{ cert: string; key: string }> {
  const keys = await crypto.subtle.generateKey(algorithm, true, ['sign', 'verify']);
  const names = hosts.map((value) => ({
    type: isIP(value) ? ('ip' as const) : ('dns' as const),
    value,
  }));
  const certificate = await X509CertificateGenerator.createSelfSigned({
    name: 'CN=Hoistway',
    notBefore: new Date(Date.now() - 86_400_000),
    signingAlgorithm: algorithm,
    keys,
    extensions: [new SubjectAlternativeNameExtension(names)],
  });
  const key = KeyObject.from(keys.privateKey).export({ type: 'pkcs8', format: 'pem' });
  return { cert: `${certificate.toString()}\n`, key: String(key) };
}
