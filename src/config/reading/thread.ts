import { parentPort, workerData } from 'node:worker_threads';
import { readSources, type Sources } from '../load.js';

parentPort!.postMessage(readSources(workerData as Sources));
