import { z } from 'zod';
import { amount, forProcess, MiB, namedSection, off, on, time } from '../../settings/shapes.js';
import { filePath } from '../../settings/values.js';

export const settings = namedSection('convert', {
  enabled: off,
  formats: z.array(z.enum(['avif', 'webp'])).default(['avif', 'webp']),
  resize: on,
  boxes: on,
  lazy: on,
  folder: forProcess(filePath.optional()),
  folderBytes: forProcess(amount.min(1).default(2048 * MiB)),
  maxBytes: forProcess(amount.min(1).default(64 * MiB)),
  fileBytes: amount.default(10 * MiB),
  maxPixels: forProcess(amount.min(1).default(8_400_000)),
  timeoutMs: forProcess(time.min(1).default(120_000)),
  queue: forProcess(amount.min(1).default(1000)),
  concurrency: forProcess(amount.min(1).max(64).default(1)),
});

export type ImageSettings = ReturnType<typeof settings.of>;
