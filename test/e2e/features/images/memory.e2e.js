import { readFileSync } from 'node:fs';
import t from 'tap';
import { Encoder } from '../../../../dist/features/images/encoder/process.js';
import { photograph } from '../../../features/images/pictures.js';

const numberIn = (file, pattern) => Number(pattern.exec(readFileSync(file, 'utf8'))[1]);

t.test(
  'the largest picture fits the stated memory beside the proxy',
  { timeout: 150_000 },
  async (t) => {
    const encoder = new Encoder();
    t.teardown(() => encoder.stop());
    const limits = { maxPixels: 8_400_000, timeoutMs: 120_000 };
    t.type(await encoder.encode(await photograph(3540, 2360), { format: 'avif' }, limits), Buffer);

    const peak = numberIn(`/proc/${encoder.child.pid}/status`, /VmHWM:\s+(\d+)/) / 1024;
    const proxy = numberIn('docs/reliability.md', /Give a container (\d+) MiB/);
    const more = numberIn('docs/reliability.md', /needs (\d+) MiB more/);
    t.ok(peak <= more, `the encoder took ${Math.round(peak)} MiB`);
    t.ok(proxy + more <= numberIn('config/kubernetes.yaml', /limits: { memory: (\d+)Mi/));
  },
);
