export interface Call {
  /** A URL. It is imported only now, so a thread loads nothing that it has no use for. */
  module: string;
  name: string;
  args: unknown[];
}

export default async function call({ module, name, args }: Call): Promise<unknown> {
  const exported = (await import(module)) as Record<string, (...args: unknown[]) => unknown>;
  return exported[name]!(...args);
}
