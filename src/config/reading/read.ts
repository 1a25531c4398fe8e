/** Reads the settings for a server that is running, whose visitors must not wait for that. */
import { once } from 'node:events';
import { stat } from 'node:fs/promises';
import { Worker } from 'node:worker_threads';
import { type Reading, readSources, settingsFileOf, type Sources } from '../load.js';

/** Some fifty sites. A shorter file takes less to read than a thread takes to start. */
const longBytes = 8 * 1024;

async function hasLongFile(sources: Sources): Promise<boolean> {
  const path = settingsFileOf(sources);
  // Reading the file names the cause, if it cannot be opened.
  const found = path && (await stat(path).catch(() => undefined));
  return !!found && found.size > longBytes;
}

/** The YAML parser cannot pause. In a thread, its garbage stays out of the server's heap too. */
async function readInThread(sources: Sources): Promise<Reading> {
  const thread = new Worker(new URL('./thread.js', import.meta.url), { workerData: sources });
  const [reading] = (await once(thread, 'message')) as [Reading];
  return reading;
}

export async function readAgain(sources: Sources): Promise<Reading> {
  return (await hasLongFile(sources)) ? readInThread(sources) : readSources(sources);
}
