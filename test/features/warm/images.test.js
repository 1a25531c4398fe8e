import t from 'tap';
import { firstImagesIn } from '../../../dist/features/warm/page-parts.js';
import { page } from '../../rewrite/passes/rewriting.js';
import { answer } from '../../support/servers.js';
import { photograph } from '../images/pictures.js';
import { browser, picture } from '../images/site.js';
import { until } from '../page-cache/site.js';
import { HOME, listing, warmedSite } from './site.js';

t.test('the first images are those that are not lazy, in the sizes of the screen', async (t) => {
  const html = `<link rel="preload" as="image" href="/back.jpg">
    <img src="data:,"><img src="/lazy.jpg" loading="lazy"><img src="http://other.test/x.jpg">
    <img src="/l.jpg" width="600" srcset="/s.jpg 300w, /m.jpg 768w, /l.jpg 1200w, /xl.jpg 2000w">
    <img src="third.jpg"><img src="/fourth.jpg">`;
  const found = (isPhone) =>
    firstImagesIn(Buffer.from(html), new URL(`${HOME}/a/`), isPhone).map((url) => url.pathname);
  t.strictSame(found(true), ['/back.jpg', '/m.jpg', '/l.jpg', '/a/third.jpg']);
  t.strictSame(found(false), ['/back.jpg', '/xl.jpg', '/m.jpg', '/a/third.jpg']);
});

t.test('the first visitor of a warmed page gets its converted image', async (t) => {
  const routes = {
    ...listing(['/a/'], answer(page(['', '<img src="/a.jpg"><img src="/b.jpg" loading="lazy">']))),
    '/a.jpg': picture(await photograph(200, 120)),
  };
  const site = await warmedSite(t, routes, {}, { convert: { enabled: true } });
  const isConverted = async () =>
    /^hoistway_image_queue_length\S* 0$/m.test((await site.admin('/metrics')).text);
  await until(isConverted);
  t.match((await site.get('/a.jpg', browser)).headers['x-hoistway'], /^image; avif/);
  const whole = site.asked('/b.jpg').filter(({ headers }) => !headers.range);
  t.strictSame(whole, [], 'a lazy image is left until it is asked for');
});
