import { z } from 'zod';
import { namedSection, off } from '../../settings/shapes.js';
import { pathPattern } from '../../settings/values.js';

export const settings = namedSection('prefetch', {
  enabled: off,
  exclude: z.array(pathPattern).default([]),
});
