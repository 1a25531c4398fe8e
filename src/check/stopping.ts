/** Ends a run at once on a signal, and leaves nothing of it behind. */
import { mkdtempSync, rmSync } from 'node:fs';
import { constants, tmpdir } from 'node:os';
import { join } from 'node:path';

const signals = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
type Signal = (typeof signals)[number];

/** The browser, its driver and the trial's proxies all keep their files where this variable says. */
const variable = process.platform === 'win32' ? 'TEMP' : 'TMPDIR';

/**
 * Unwinding would let each step under way take the closed browser for a fault of its page, and go
 * on. So a signal ends the process, and the driver kills its browser as the process exits. A
 * signal's handler cannot interrupt synchronous code, so `run` has to write its file that way, last.
 */
export async function untilStopped(
  run: () => Promise<void>,
  onStop: (signal: Signal) => void,
): Promise<void> {
  const removeFolder = useOwnFolder();
  function stop(signal: Signal): void {
    // Listeners run in order, and the browser has to be dead before its files go.
    process.once('exit', () => {
      removeFolder();
      // A shell leaves its loop over several sites only if the command died of the signal.
      process.removeAllListeners(signal);
      if (process.platform !== 'win32') process.kill(process.pid, signal);
    });
    onStop(signal);
    process.exit(128 + constants.signals[signal]);
  }

  for (const signal of signals) process.on(signal, stop);
  try {
    await run();
  } finally {
    removeFolder();
    for (const signal of signals) process.off(signal, stop);
  }
}

/** Gives the function that removes it. */
function useOwnFolder(): () => void {
  let folder: string;
  try {
    // The name is short because the path of Chromium's socket in it may take only 107 bytes.
    folder = mkdtempSync(join(tmpdir(), 'hw'));
  } catch {
    // `explain` also works in a container that has no folder to write to.
    return () => undefined;
  }
  process.env[variable] = folder;
  return () => rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
}
