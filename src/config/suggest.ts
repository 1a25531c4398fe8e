/** The end of a message about an unknown name: the likeliest known one, or where to look. */
export function suggest(name: string, known: Iterable<string>): string {
  const typed = letters(name);
  let best: string | undefined;
  let least = Math.max(1, Math.floor(typed.length / 3)) + 1;
  for (const candidate of known) {
    // The right key in the wrong section, or in none, counts as between one and two typos.
    const misplaced = letters(lastKey(candidate)) === letters(lastKey(name));
    const typos = Math.min(distance(typed, letters(candidate)), misplaced ? 1.5 : Infinity);
    const isShorter = typos === least && candidate.length < (best?.length ?? 0);
    if (typos < least || isShorter) [best, least] = [candidate, typos];
  }
  return best ? `Did you mean ${best}?` : 'Remove it, or see docs/configuration.md for the names.';
}

function letters(name: string): string {
  return name
    .toLowerCase()
    .replace(/^hoistway_/, '')
    .replace(/[^a-z\d]/g, '');
}

function lastKey(name: string): string {
  return name.slice(name.lastIndexOf('.') + 1);
}

/** Edit distance, where swapping two neighbours is one edit. */
function distance(a: string, b: string): number {
  const rows: number[][] = [];
  const at = (i: number, j: number): number => rows[i]?.[j] ?? Infinity;
  for (let i = 0; i <= a.length; i++) {
    const row = [i];
    rows.push(row);
    for (let j = 1; j <= b.length; j++) {
      const replace = at(i - 1, j - 1) + (a[i - 1] === b[j - 1] ? 0 : 1);
      const swap = a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1] ? at(i - 2, j - 2) + 1 : Infinity;
      row.push(Math.min(at(i - 1, j) + 1, at(i, j - 1) + 1, replace, swap));
    }
  }
  return at(a.length, b.length);
}
