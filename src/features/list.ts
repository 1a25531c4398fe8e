import { settings as field } from './field/settings.js';
import { settings as images } from './images/settings.js';
import { settings as pageCache } from './page-cache/settings.js';
import { settings as remote } from './remote/settings.js';

export const features = [
  { settings: field, pass: () => import('./field/pass.js') },
  { settings: pageCache },
  { settings: images, pass: () => import('./images/pass/pass.js') },
  { settings: remote, pass: () => import('./remote/pass.js') },
];
