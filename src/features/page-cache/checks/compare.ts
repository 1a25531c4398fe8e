/**
 * Whether two visitors get different pages. Nonces, random ids and shuffled lists differ between
 * any two answers, so a piece of text counts only where every answer to one visitor has more of it
 * than any answer to the other.
 */

/** With this many, a list of three posts drawn from eight looks like a difference once in a hundred checks. */
const maxRounds = 5;

const boundary = /([<>"'\n]+)/;
/** How much of the page is shown on each side of a difference. */
const aroundLength = 60;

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
 * The piece in its page, between the words around it. Whatever the stored page lacks is left out, so
 * that nothing of a visitor's is kept.
 */
function around(page: string, piece: string, stored: Counts): string {
  const parts = page.split(boundary);
  const at = parts.indexOf(piece);
  const shown = (from: number, to: number): string =>
    parts
      .slice(Math.max(0, from), to)
      .map((part) => (stored.has(part) || boundary.test(part) ? part : '…'))
      .join('')
      .replace(/\s+/g, ' ');
  const [before, after] = [shown(at - 40, at), shown(at + 1, at + 40)];
  const text =
    before.slice(-aroundLength) + shown(at, at + 1).slice(0, 120) + after.slice(0, aroundLength);
  // A slice would keep the whole page alive.
  return Buffer.from(text.trim()).toString();
}

/** A piece with words in it tells an owner more than one of numbers and signs. */
const mostTelling = (pieces: string[]): string | undefined =>
  pieces.find((piece) => /\p{L}{3}/u.test(piece)) ?? pieces.find((piece) => piece.trim());

/**
 * Gives the stored page's text around a difference. `askAsFetcher` repeats the request that
 * fetched the stored page; without it, a difference is only `suspected`.
 */
export async function findDifference(
  stored: string,
  askAsVisitor: Ask,
  askAsFetcher: Ask | undefined,
): Promise<{ text: string } | 'suspected' | undefined> {
  const [fetcher, visitor]: [Counts[], Counts[]] = [[], []];
  let [missing, extra, visitorsPage]: [string[], string[], string] = [[], [], ''];
  for (let round = 0; round < 2 * maxRounds - 1; round++) {
    const isVisitor = round % 2 === 0;
    if (!isVisitor && !askAsFetcher) return 'suspected';
    const answer = await (isVisitor ? askAsVisitor : askAsFetcher!)();
    if (answer === undefined || (isVisitor && answer === stored)) return undefined;
    if (round === 0) fetcher.push(piecesOf(stored));
    (isVisitor ? visitor : fetcher).push(piecesOf(answer));
    if (isVisitor) visitorsPage = answer;
    [missing, extra] = [surplus(fetcher, visitor), surplus(visitor, fetcher)];
    if (missing.length === 0 && extra.length === 0) return undefined;
  }
  const [lacking, added] = [mostTelling(missing), mostTelling(extra)];
  const [page, piece] = lacking ? [stored, lacking] : [visitorsPage, added];
  return { text: piece === undefined ? '' : around(page, piece, fetcher[0]!) };
}
