import { getHeapStatistics, setFlagsFromString } from 'node:v8';

const headroomBytes = 24 * 1024 * 1024;

/**
 * On a machine with memory to spare, V8 lets the heap grow to four times what is live before it
 * collects. With a full sheet cache that is hundreds of megabytes of garbage. A small percentage
 * would instead have a small heap collected many times a second, so this keeps the room between
 * collections about constant. It is process-wide, so it is for the command and not for the plugin.
 */
export function keepHeapSmall(): void {
  // A page's buffers are freed when the young generation is collected, so that has to stay small.
  setFlagsFromString('--semi-space-growth-factor=1');
  // glibc would give the freed buffers back to the kernel each time, and fault them in again. Once
  // it has freed a block of this size, it keeps up to twice as much. See mallopt(3).
  Buffer.allocUnsafeSlow(6 * 1024 * 1024);
  const adjust = (): void => {
    const percent = (100 * headroomBytes) / getHeapStatistics().used_heap_size;
    setFlagsFromString(`--heap-growing-percent=${Math.max(20, Math.round(percent))}`);
  };
  adjust();
  setInterval(adjust, 1000).unref();
}
