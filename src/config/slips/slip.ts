/**
 * A slip is a value that loads, but that cannot do what its writer wanted. It is replaced where only
 * one thing can have been meant. Otherwise it stays as written, and the owner is told why it fails.
 */
export type Slip = { meant: string[] } | { cause: string };

/** `directory` is what a relative path starts from. */
export type FindSlip = (text: string, directory: string) => Slip | undefined;

/** Docker's env files keep quotes, and a word processor's are no quotes to YAML. */
export function quoted(text: string): Slip | undefined {
  if (!/^["'‘’“”]|["'‘’“”]$/.test(text)) return undefined;
  return { cause: 'The quotation mark is taken as a part of the value. Remove it.' };
}

/** `.*` alone proves nothing, since `_pk_id.*` is a fine pattern. Nor does the ~ of `~campaign`. */
export function regularExpression(text: string): Slip | undefined {
  if (!/^\^|^~[\s*^/]|\$$|\\[.wd]|\|.*\)|\(.*\||\w\|\w|[/_-]\.[*+]/.test(text)) return undefined;
  return {
    cause:
      'A pattern is no regular expression. Write * for any run of characters, and one pattern for each choice.',
  };
}
