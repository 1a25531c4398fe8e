import { readFileSync } from 'node:fs';

/** The code block of a page of the docs that starts with `start`, or names it in its first line. */
export function exampleOf(page, start) {
  const text = readFileSync(new URL(`../../docs/${page}`, import.meta.url), 'utf8');
  const blocks = [...text.matchAll(/^```\w*\n(.*?)^```$/gms)].map(([, code]) => code);
  const found = blocks.find((code) => code.split('\n', 1)[0].includes(start));
  if (!found) throw new Error(`docs/${page} has no example ${start}.`);
  return found;
}
