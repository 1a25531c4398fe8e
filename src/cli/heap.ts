/** Garbage collection for a proxy. The settings are process-wide, so the plugin leaves them alone. */
import { PerformanceObserver } from 'node:perf_hooks';
import { getHeapSpaceStatistics, setFlagsFromString } from 'node:v8';

const MiB = 1024 * 1024;
/** Both halves. A page's buffers are freed when it is collected, so it has to stay small. */
const youngBytes = 16 * MiB;
const headroomBytes = 24 * MiB;

/**
 * On a machine with memory to spare, V8 lets the heap grow to four times what is live before it
 * collects. With a full sheet cache that is hundreds of megabytes of garbage. A small percentage
 * would instead have a small heap collected many times a second, so this keeps the room between
 * collections about constant.
 */
export function keepHeapSmall(): void {
  // glibc would give freed buffers back to the kernel each time, and fault them in again. Once it
  // has freed a block of this size, it keeps up to twice as much. See mallopt(3).
  Buffer.allocUnsafeSlow(6 * MiB);

  // A young collection takes under a millisecond, and helper threads would cost more than they save.
  setFlagsFromString('--no-parallel-scavenge');
  // After a queue has kept some pages' objects alive, V8 would put all later ones in the old generation.
  setFlagsFromString('--no-allocation-site-pretenuring');

  let set = '';
  function adjust(): void {
    const spaces = getHeapSpaceStatistics();
    const young = spaces.find(({ space_name }) => space_name === 'new_space')?.space_size ?? 0;
    const used = spaces.reduce((sum, space) => sum + space.space_used_size, 0);
    const percent = Math.max(20, 10 * Math.round((10 * headroomBytes) / used));
    // V8 shrinks the young generation when idle, so it has to be let grow back.
    const factor = young < youngBytes ? 2 : 1;
    const flags = `--heap-growing-percent=${percent} --semi-space-growth-factor=${factor}`;
    if (flags !== set) setFlagsFromString((set = flags));
  }
  adjust();
  new PerformanceObserver(adjust).observe({ entryTypes: ['gc'] });
}
