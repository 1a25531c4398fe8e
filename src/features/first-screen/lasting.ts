import { reservedPath } from '../../assets/bundle-url.js';
import { lastingRoute } from '../../proxy/beacons/answers.js';

export const firstScreenPaths = {
  script: `${reservedPath}v1/first-screen.js`,
  beacon: `${reservedPath}v1/first-screen`,
};

export const route = lastingRoute('first-screen', firstScreenPaths);
