import t from 'tap';
import { Encoder } from '../../../dist/features/images/encoder/process.js';
import { photograph } from './pictures.js';

const photo = await photograph(200, 120);

t.test('an encoder that dies says why, and one that is stopped does not', async (t) => {
  const causes = [];
  const encoder = new Encoder((cause) => causes.push(cause));
  const encode = (timeoutMs) =>
    encoder.encode(photo, { format: 'avif' }, { maxPixels: 1e6, timeoutMs });
  const killed = encode(600_000);
  encoder.child.kill('SIGKILL');
  t.equal(await killed, 'failed');
  t.equal(await encode(1), 'failed');
  const stopped = encode(600_000);
  encoder.stop();
  t.equal(await stopped, 'failed');
  t.match(causes, { length: 2, 0: /ended with SIGKILL/, 1: /convert.timeoutMs/ });
});
