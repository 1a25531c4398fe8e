/** A short name for a file in one of its uses, by FNV-1a. A narrower copy has its original's. */
export function idOf(use: string, url: string): string {
  let hash = 0x811c9dc5;
  for (const character of use + url.replace(/\/_hoistway\/v1\/w\d+-\w+|#.*/g, ''))
    hash = Math.imul(hash ^ character.charCodeAt(0), 0x1000193);
  return (hash >>> 0).toString(36);
}
