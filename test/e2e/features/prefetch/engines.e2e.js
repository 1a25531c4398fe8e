/** The rules change nothing of a page, in a browser that knows them or in one that does not. */
import t from 'tap';
import { until } from '../../../features/page-cache/site.js';
import { ownRules, rulesScript } from '../../../features/prefetch/site.js';
import { answer } from '../../../support/servers.js';
import { engines } from '../../support/engines.js';
import { linksTo, showingCookies, startShop } from './shop.js';

function report() {
  const errors = [];
  addEventListener('error', ({ message }) => errors.push(message));
  addEventListener('load', () => {
    const shown = [...document.querySelectorAll('body, body :not(script, style)')].map((one) => {
      const style = getComputedStyle(one);
      return [one.getBoundingClientRect(), [...style].map((name) => style.getPropertyValue(name))];
    });
    const hasRules = document.body.innerHTML.includes('"tag":' + '"hoistway"');
    const body = JSON.stringify({ hasRules, seen: [document.body.innerText, errors, shown] });
    fetch('/report', { method: 'POST', body }).then(() => {
      if (location.search) location.search = '';
    });
  });
}

for (const [engine, open] of Object.entries(engines)) {
  t.test(`${engine} shows the same page`, async (t) => {
    const reports = [];
    const body = `<script>(${report})()</script>${linksTo(['/a/'])}${rulesScript(ownRules([]))}`;
    const shop = await startShop(t, {
      '/': showingCookies(body),
      '/report': async (request, response) => {
        reports.push(JSON.parse(Buffer.concat(await request.toArray())));
        answer('')(request, response);
      },
    });
    await open(t, `${shop.url}/?hoistway=off`);
    await until(() => reports.length === 2);
    t.strictSame(
      reports.map(({ hasRules }) => hasRules),
      [false, true],
    );
    t.strictSame(reports[1].seen, reports[0].seen);
  });
}
