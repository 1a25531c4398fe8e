/** The encoder's process. An empty message only asks whether sharp has loaded. */
import type { encode } from './encode.js';

const loading = import('./encode.js');
loading.catch(() => process.exit(1));

process.on('message', (given: Parameters<typeof encode> | []) => {
  void loading.then(async (loaded) =>
    process.send!(given.length === 0 ? 'pending' : await loaded.encode(...given)),
  );
});
// An encoding that is under way would hold up an orderly exit.
process.on('disconnect', () => process.kill(process.pid, 'SIGKILL'));
