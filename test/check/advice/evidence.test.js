import t from 'tap';
import { examineImage, wouldHint } from '../../../dist/check/advice/evidence.js';
import { photograph } from '../../features/images/pictures.js';
import { picture } from '../../features/images/site.js';
import { link, page } from '../../rewrite/passes/rewriting.js';
import { answer } from '../../support/servers.js';
import { arrivalAt } from '../site/arrival.js';

t.test('Early Hints are advised only where they are off, and would be sent', async (t) => {
  const html = page([link('/a.css'), '<p>Text</p>']);
  const sheet = `p{top:0}${'.unused{top:0}'.repeat(9000)}`;
  const hinted = async (home, settings) =>
    wouldHint(await arrivalAt(t, { '/': home, '/a.css': sheet }, settings));
  t.equal(await hinted(html), true);
  t.equal(await hinted(html, { hints: { early: true } }), false);
  t.equal(await hinted(answer(html, { 'set-cookie': 'PHPSESSID=1' })), false);
  t.equal(await hinted(page(['', '<p>Text</p>'])), false);
});

t.test('conversion is tried on a heavy image, unless it is on', async (t) => {
  const photo = await photograph(400, 400);
  const files = { '/a.jpg': picture(photo), '/a.webp': picture(photo) };
  async function converted(path, settings) {
    const arrival = await arrivalAt(t, files, settings);
    const url = new URL(path, arrival.url).href;
    const largestImage = { url, bytes: 300_000, asked: 400, arrived: 1480 };
    const vitals = { fcp: 500, lcp: 1500, largestImage };
    return (await examineImage(undefined, arrival, vitals)).convertedBytes;
  }
  t.ok((await converted('/a.jpg')) < photo.length);
  t.equal(await converted('/a.webp'), undefined);
  t.equal(await converted('/a.jpg', { convert: { enabled: true } }), undefined);
});
