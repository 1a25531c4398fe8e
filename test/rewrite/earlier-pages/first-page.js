/** A thread has its own copy of every module, so this one has seen no other page. */
import { parentPort, workerData } from 'node:worker_threads';
import { outputFor } from './site.js';

parentPort.postMessage(await outputFor(workerData));
