/**
 * Whether two visitors get different pages. Nonces, random ids and shuffled lists differ between
 * any two answers, so a piece of text counts only where every answer to one visitor has more of it
 * than any answer to the other.
 */

/** With this many, a list of three posts drawn from eight looks like a difference once in a hundred checks. */
const maxRounds = 5;

type Counts = Map<string, number>;

function piecesOf(text: string): Counts {
  const counts: Counts = new Map();
  for (const piece of text.split(/[<>"'\n]+/)) counts.set(piece, (counts.get(piece) ?? 0) + 1);
  return counts;
}

function surplus(more: Counts[], fewer: Counts[]): string[] {
  const countsIn = (answers: Counts[], piece: string): number[] =>
    answers.map((counts) => counts.get(piece) ?? 0);
  return [...more[0]!.keys()].filter(
    (piece) => Math.min(...countsIn(more, piece)) > Math.max(...countsIn(fewer, piece)),
  );
}

/** Gives undefined where the origin has no answer to compare. */
export type Ask = () => Promise<string | undefined>;

/**
 * Gives a piece of the stored page that the visitor's page lacks. Where the visitor's only has more,
 * the text is empty, so that nothing of theirs is kept. `askAsFetcher` repeats the request that
 * fetched the stored page; without it, a difference is only `suspected`.
 */
export async function findDifference(
  stored: string,
  askAsVisitor: Ask,
  askAsFetcher: Ask | undefined,
): Promise<{ text: string } | 'suspected' | undefined> {
  const [fetcher, visitor]: [Counts[], Counts[]] = [[], []];
  let missing: string[] = [];
  for (let round = 0; round < 2 * maxRounds - 1; round++) {
    const isVisitor = round % 2 === 0;
    if (!isVisitor && !askAsFetcher) return 'suspected';
    const answer = await (isVisitor ? askAsVisitor : askAsFetcher!)();
    if (answer === undefined || (isVisitor && answer === stored)) return undefined;
    if (round === 0) fetcher.push(piecesOf(stored));
    (isVisitor ? visitor : fetcher).push(piecesOf(answer));
    missing = surplus(fetcher, visitor);
    if (missing.length === 0 && surplus(visitor, fetcher).length === 0) return undefined;
  }
  const text = missing.find((piece) => piece.trim()) ?? '';
  // A slice would keep the whole page alive.
  return { text: Buffer.from(text.trim().slice(0, 120)).toString() };
}
