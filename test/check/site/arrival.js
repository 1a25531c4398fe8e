import { visitorOf } from '../../../dist/check/devices.js';
import { Site } from '../../../dist/check/site/site.js';
import { schema } from '../../../dist/config/schema.js';
import { startFiles } from '../sites.js';

/** A visitor at the home page of a site of these files. */
export async function arrivalAt(t, files, settings = {}) {
  const origin = await startFiles(t, files);
  const url = new URL(origin.url);
  const site = await Site.open(url, schema.parse({ origin: origin.url, ...settings }));
  t.teardown(() => site.close());
  return { site, url, visitor: visitorOf('desktop') };
}
