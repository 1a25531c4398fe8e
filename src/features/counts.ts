/** Each name starts at zero, so that its series is in the metrics before its first event. */
export function zeroCounts<Name extends string>(...names: Name[]): Record<Name, number> {
  return Object.fromEntries(names.map((name) => [name, 0])) as Record<Name, number>;
}
