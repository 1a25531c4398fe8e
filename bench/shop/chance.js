/** Numbers from 0 up to 1, the same for each seed (Mulberry32). */
export function seeded(seed) {
  let state = Math.imul(seed, 0x9e3779b1);
  return () => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), 1 | state);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), 61 | mixed);
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  };
}

/** Draws from a list by Zipf's law with exponent 1: the tenth comes a tenth as often as the first. */
export function zipf(list, random) {
  let total = 0;
  const bounds = list.map((_, rank) => (total += 1 / (rank + 1)));
  return () => {
    const point = random() * total;
    return list[bounds.findIndex((bound) => point < bound)];
  };
}

/** The times, in seconds, at which independent visitors arrive. */
export function arrivals(perSecond, seconds, random) {
  const gap = () => -Math.log(1 - random()) / perSecond;
  const moments = [];
  for (let at = gap(); at < seconds; at += gap()) moments.push(at);
  return moments;
}
