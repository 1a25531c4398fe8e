import fc from 'fast-check';
import t from 'tap';
import { startHoistway } from '../support/hoistway.js';
import { tourInFirefox } from './support/firefox-tour.js';
import { readLog } from './support/log.js';
import { orderingCases } from './ordering-cases.js';
import { passingCases } from './passing-cases.js';
import { pageOf, sharingShuffles, shuffles } from './shuffled-pages.js';
import { startSite } from './support/site.js';

const site = await startSite(t);
const hoistway = await startHoistway(site.url);
t.teardown(() => hoistway.stop());
// With jQuery late, whatever is free to overtake it does.
site.delay({ 'jquery.js': 60 });

const shuffled = fc
  .sample(shuffles, { seed: 2, numRuns: 12 })
  .map((shuffle) => [`a shuffled head: ${shuffle.head.join(', ')}`, pageOf(shuffle)]);

const sharing = fc
  .sample(sharingShuffles, { seed: 2, numRuns: 12 })
  .map((shuffle) => [`sharing ${shuffle.shared}: ${shuffle.head.join(', ')}`, pageOf(shuffle)]);

const tabled = Object.entries({ ...orderingCases, ...passingCases });

const cases = [];
for (const [name, hazard] of [...tabled, ...shuffled, ...sharing]) {
  const path = site.publish(hazard);
  const response = await fetch(hoistway.url + path, { headers: { accept: 'text/html' } });
  await response.arrayBuffer();
  cases.push({ name, hazard, path, outcome: response.headers.get('x-hoistway') });
}

const stops = cases.map(({ path }) => ({ path }));
const legs = [site, hoistway].map(({ url }) => ({ url, stops }));
const [direct, proxied] = await tourInFirefox(t, site, legs, readLog);

for (const [index, { name, hazard, outcome }] of cases.entries()) {
  t.test(`in Firefox, ${name}`, async (t) => {
    if (hazard.log) t.strictSame(direct[index], hazard.log, "the origin's log is as expected");
    else t.match(direct[index].join('\n'), /^footer function/m, "the origin's page ran");
    t.strictSame(proxied[index], direct[index], "the log is the origin's", { outcome });
    if (hazard.paintsWithout) t.match(outcome, /\bmove=[1-9]/, 'with scripts moved');
  });
}
