import { namedSection, off } from '../../settings/shapes.js';

export const settings = namedSection('firstScreen', { enabled: off });
