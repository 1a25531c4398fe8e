/** The promise's value, or undefined where it takes longer. It goes on either way. */
export function within<Value>(ms: number, promise: Promise<Value>): Promise<Value | undefined> {
  return new Promise((resolve, reject) => {
    // After a busy spell, timers run before the answers that came meanwhile are read.
    const timer = setTimeout(() => setImmediate(resolve, undefined), ms).unref();
    promise.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}
