import { reservedPath } from '../../assets/bundle-url.js';
import { lastingRoute } from '../../proxy/beacons/answers.js';

export const fieldPaths = {
  script: `${reservedPath}v1/field.js`,
  beacon: `${reservedPath}v1/field`,
};

export const route = lastingRoute('field', fieldPaths);
