import { runOnThread } from '../../threads/pool.js';
import type { Excerpt, Finding } from './size.js';

export function findSizeOnThread(excerpt: Excerpt): Promise<Finding | 'media-too-large'> {
  return runOnThread<Finding | 'media-too-large'>({
    module: new URL('./read.js', import.meta.url).href,
    name: 'findSize',
    args: [excerpt],
    // A damaged file may hang the reader.
    lane: 'long',
    deadlineMs: 5000,
    outOf: { time: 'media-too-large' },
  });
}
