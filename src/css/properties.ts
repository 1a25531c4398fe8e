/**
 * Two declarations compete only if they set a common longhand. A family holds every property that
 * might, so new longhands need no entry here.
 */

/** Shorthands and aliases whose longhands start with another word. */
const families: Record<string, string> = {
  top: 'inset',
  right: 'inset',
  bottom: 'inset',
  left: 'inset',
  width: 'size',
  height: 'size',
  min: 'size',
  max: 'size',
  inline: 'size',
  block: 'size',
  logical: 'size',
  line: 'font',
  align: 'place',
  justify: 'place',
  gap: 'grid',
  row: 'grid',
  rule: 'grid',
  column: 'grid',
  columns: 'grid',
  page: 'grid',
  break: 'grid',
  white: 'text',
  word: 'text',
  overflow: 'text',
  vertical: 'baseline',
  alignment: 'baseline',
  corner: 'border',
  print: 'color',
  writing: 'text',
};

export function familyOf(property: string): string {
  if (property.startsWith('--')) return property;
  const word = /^(?:-[a-z]+-)?([a-z]*)/.exec(property.toLowerCase())?.[1] ?? '';
  return Object.hasOwn(families, word) ? (families[word] ?? word) : word;
}

export function compete(some: ReadonlySet<string>, others: ReadonlySet<string>): boolean {
  if (some.size === 0 || others.size === 0) return false;
  if (some.has('all') || others.has('all')) return true;
  for (const family of some) if (others.has(family)) return true;
  return false;
}
