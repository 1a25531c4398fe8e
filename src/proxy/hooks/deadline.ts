import { createContext, Script } from 'node:vm';

let caller: { context: { call?: () => unknown }; script: Script } | undefined;

/**
 * Runs a hook, and rejects once its time is up. Only a script's timeout can stop a loop that never
 * yields, and it reaches as far as the hook's first `await`.
 */
export async function withinDeadline<Result>(
  ms: number,
  call: () => Result | Promise<Result>,
): Promise<Result> {
  const { context, script } = (caller ??= {
    context: createContext({}),
    script: new Script('call()'),
  });
  const late = (): Error => new Error(`It ran longer than hooks.timeoutMs, ${ms} ms.`);
  const started = performance.now();
  let timer: NodeJS.Timeout | undefined;
  try {
    context.call = call;
    const running = script.runInContext(context, { timeout: ms, displayErrors: false }) as Result;
    const result = await Promise.race([
      running,
      new Promise<never>((_, reject) => (timer = setTimeout(() => reject(late()), ms))),
    ]);
    if (performance.now() - started > ms) throw late();
    return result;
  } catch (error) {
    throw (error as NodeJS.ErrnoException)?.code === 'ERR_SCRIPT_EXECUTION_TIMEOUT'
      ? late()
      : error;
  } finally {
    clearTimeout(timer);
  }
}
