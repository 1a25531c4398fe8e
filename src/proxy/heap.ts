import { getHeapStatistics, setFlagsFromString } from 'node:v8';

const headroomBytes = 24 * 1024 * 1024;

/**
 * On a machine with memory to spare, V8 lets the heap grow to four times what is live before it
 * collects. With a full sheet cache that is hundreds of megabytes of garbage. A small percentage
 * would instead have a small heap collected many times a second, so this keeps the room between
 * collections about constant. It is process-wide, so it is for the command and not for the plugin.
 */
export function keepHeapSmall(): void {
  const adjust = (): void => {
    const percent = (100 * headroomBytes) / getHeapStatistics().used_heap_size;
    setFlagsFromString(`--heap-growing-percent=${Math.max(20, Math.round(percent))}`);
  };
  adjust();
  setInterval(adjust, 1000).unref();
}
