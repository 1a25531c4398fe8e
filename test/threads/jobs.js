import { threadId } from 'node:worker_threads';

export const identify = () => threadId;

export function hang() {
  for (;;);
}

export function sleep(ms) {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);
  return threadId;
}

export function fail() {
  throw new Error('It broke.');
}

export function crash() {
  return new Promise(() => setImmediate(fail));
}

export function fill() {
  for (const kept = []; ;) kept.push(Array(10_000).fill(0.5));
}
