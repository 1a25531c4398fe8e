import { hash } from 'node:crypto';

/** A name for some content, which is safe in a URL or a header. */
export const digestOf = (content: Buffer | string): string => hash('sha256', content, 'base64url');

/** A hash as an `integrity` attribute has it. https://www.w3.org/TR/sri/ */
export function integrityOf(content: Buffer | string, algorithm = 'sha256'): string {
  return `${algorithm}-${hash(algorithm, content, 'base64')}`;
}
