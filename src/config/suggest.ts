/** The end of a message about an unknown name: the likeliest known one, or where to look. */
export function suggest(name: string, known: Iterable<string>): string {
  const typed = letters(name);
  const namesakes: string[] = [];
  let best: string | undefined;
  let least = Math.max(1, Math.floor(typed.length / 3)) + 1;
  for (const candidate of known) {
    if (letters(lastKey(candidate)) === letters(lastKey(name))) namesakes.push(candidate);
    const typos = distance(typed, letters(candidate));
    const isShorter = typos === least && candidate.length < (best?.length ?? 0);
    if (typos < least || isShorter) [best, least] = [candidate, typos];
  }
  // The right key in the wrong section, or in none, counts as between one and two typos.
  if (namesakes.length > 0 && !(best && least <= 1)) return amongNamesakes(name, namesakes);
  return best ? `Did you mean ${best}?` : 'Remove it, or see docs/configuration.md for the names.';
}

/** Many sections have a key such as `enabled`, so only the section that was written can choose. */
function amongNamesakes(name: string, namesakes: string[]): string {
  const sectionOf = (one: string): string => letters(one.slice(0, -lastKey(one).length));
  const typed = sectionOf(name);
  const isAlike = (own: string): boolean =>
    own.includes(typed) || (own !== '' && typed.includes(own)) || distance(typed, own) <= 2;
  const alike = namesakes.filter((one) => isAlike(sectionOf(one)));
  const likely = alike.length > 0 ? alike : namesakes;
  if (likely.length <= 4) return `Did you mean ${likely.join(' or ')}?`;
  return `${likely.length} sections have ${lastKey(name)}. See docs/configuration.md for the one that you mean.`;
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
