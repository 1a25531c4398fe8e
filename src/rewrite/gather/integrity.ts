import { attribute, type Element } from '../../html/page.js';

/** Only the strongest algorithm counts. https://www.w3.org/TR/sri/#does-response-match-metadatalist */
export function matchesIntegrity(element: Element, digests: string[] = []): boolean {
  const integrity = attribute(element, 'integrity');
  if (!integrity?.trim()) return true;
  const listed = integrity.split(/\s+/).map((item) => item.split('?')[0] ?? '');
  const strongest = digests.findLast((digest) =>
    listed.some((item) => item.toLowerCase().startsWith(digest.slice(0, 7))),
  );
  return strongest !== undefined && listed.includes(strongest);
}
