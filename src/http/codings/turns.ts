import pLimit from 'p-limit';

/**
 * Runs at most four codecs at once. Each has megabytes of state outside the heap, and Node's thread
 * pool runs only four at a time, so starting more would cost memory and gain nothing.
 */
export const inTurn = pLimit(4);

/** Brotli's best quality takes 8 MiB for each page, so it gets fewer turns still. */
export const bestInTurn = pLimit(2);
