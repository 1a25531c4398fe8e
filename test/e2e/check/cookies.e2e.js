import { randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { parse } from 'yaml';
import { run, startFiles } from '../../check/sites.js';
import { page } from '../../rewrite/passes/rewriting.js';
import { answer } from '../../support/servers.js';
import { environment, IN_SHELL } from './support.js';

const links = ['/video/', '/moved/', '/cart/', '/?add-to-cart=1', '/logout/']
  .map((href) => `<a href="${href}">Link</a>`)
  .join(' ');
const banner = `<div role="dialog">Wir nutzen Cookies.
  <button onclick="document.cookie = 'choice=no; path=/'">Nur notwendige akzeptieren</button>
  <button onclick="document.cookie = 'choice=yes; path=/'; document.cookie = 'a*=1';
    document.cookie = 'stats=secret' + Math.random(); fetch('/log', { method: 'POST' });
    fetch('/log'); location.href = '/log'">Alle akzeptieren</button></div>`;

/** A slow page that starts a session for whoever has none. */
const withSession = (bodyFor) => (request, response) => {
  const { cookie = '' } = request.headers;
  const session = { 'set-cookie': `PHPSESSID=secret${randomUUID()}; path=/` };
  const html = page(['', `<p data-nonce="${randomUUID()}">Text</p>${bodyFor(cookie)}`]);
  setTimeout(answer(html, cookie.includes('PHPSESSID') ? {} : session), 150, request, response);
};

t.test('tune accepts the banner, sorts the cookies, and names one remedy', async (t) => {
  const site = await startFiles(t, {
    '/': withSession(() => `<!-- /plugins/pixelyoursite/ -->${links}${banner}`),
    '/video/': withSession((cookie) => (cookie.includes('choice=yes') ? 'A video' : 'Blocked')),
    '/moved/': answer('', { location: '/elsewhere/' }, 302),
  });
  const out = join(t.testdir(), 'hoistway.yaml');
  const args = ['tune', site.url, '--block-other-hosts', '--out', out];
  const { status, stdout, stderr } = await run(t, args, { ...environment, ...IN_SHELL });
  t.equal(status, 0, 'it ends well', { stderr });

  const file = readFileSync(out, 'utf8');
  t.strictSame(parse(file), {
    pageCache: { variantCookies: ['choice'], harmlessCookies: ['stats'] },
  });
  t.match(file, '# pageCache.enabled: true\n# pageCache.ignoredCookies: ["PHPSESSID"]\n');
  t.match(stdout, /PHPSESSID \(PixelYourSite\) keeps .* 2 of 2 pages are stored/);
  t.match(stdout, 'a* keeps its visitors from the page cache');
  t.notMatch(stdout + stderr + file, 'secret');

  const asked = new Set(site.requests.map(({ method, url }) => `${method} ${url}`));
  for (const path of ['/favicon.ico', '/feed/']) asked.delete(`GET ${path}`);
  t.strictSame([...asked].sort(), ['GET /', 'GET /moved/', 'GET /video/']);
});
