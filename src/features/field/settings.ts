import { namedSection, off, share } from '../../settings/shapes.js';

export const settings = namedSection('field', { enabled: off, holdback: share.default(0.05) });
