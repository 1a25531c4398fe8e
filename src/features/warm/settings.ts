import { z } from 'zod';
import { amount, namedSection, off, share } from '../../settings/shapes.js';
import { urlHost } from '../../settings/values.js';

export const settings = namedSection('warm', {
  enabled: off,
  hosts: z.array(urlHost).default([]),
  maxPages: amount.min(1).max(10_000).default(500),
  share: share.min(0.01).default(0.5),
});
