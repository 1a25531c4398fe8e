import { setFlagsFromString } from 'node:v8';

/**
 * On a machine with memory to spare, V8 lets the heap grow to four times what is live before it
 * collects. With a full sheet cache that is hundreds of megabytes of garbage. The setting is
 * process-wide, so it is for the command and not for the plugin.
 */
export function keepHeapSmall(): void {
  setFlagsFromString('--heap-growing-percent=20');
}
