const warned = new Set<string>();

/** Tells a program that has no log, once for each message. */
export function warn(message: string): void {
  if (!warned.has(message)) process.emitWarning(message, 'HoistwayWarning');
  warned.add(message);
}
