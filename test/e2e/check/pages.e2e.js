import { join } from 'node:path';
import t from 'tap';
import { selfSigned } from '../../../dist/check/site/certificate.js';
import { startFiles } from '../../check/sites.js';
import { link, page } from '../../rewrite/passes/rewriting.js';
import { answer } from '../../support/servers.js';
import { startWordPress } from '../wordpress/site.js';
import { check, IN_SHELL, script, scriptFile } from './support.js';

t.test('a real WordPress is the same, with a classic and a block theme', async (t) => {
  const site = await startWordPress();
  t.teardown(() => site.stop());
  for (const theme of ['twentytwentyone', 'twentytwentythree']) {
    await site.configure({ theme });
    // Under a name and a scheme of its own, so that each of its absolute URLs has to be caught.
    const url = `https://site.test${site.paths.blocks}`;
    const { status, stdout, stderr } = await check(t, [url, '--origin', site.url, '--json']);
    t.equal(status, 0, theme, { stdout, stderr });
    const [{ before, after, elements, sheets }] = JSON.parse(stdout).pages;
    t.ok(elements > 100, `${elements} elements were compared`);
    t.ok(sheets.some(({ passes }) => passes.length > 0));
    t.ok(before.lcp > 0 && after.lcp > 0);
    t.equal(after.blockingRequests < before.blockingRequests, before.blockingRequests > 0);
  }
});

t.test('what varies between loads of the site is no difference', async (t) => {
  const script = `
    const noise = () => crypto.getRandomValues(new Uint8Array(1))[0];
    dice.style.width = noise() + 'px';
    dice.innerHTML = '<i>x</i>'.repeat(Math.random() * 20);
    clock.textContent = new Date().toISOString();
    console.error('Session ' + noise() + ' expired');
    let slide = 0;
    setInterval(() => (carousel.style.marginLeft = ++slide + 'px'), 40);`;
  const body = () => `<p id="r${Math.random()}" style="padding:${Math.random() * 50}px">Random</p>
    <p id="dice"></p><b id="clock"></b><p id="carousel">Slide</p><script>${script}</script>`;
  const tls = await selfSigned('127.0.0.1');
  const site = await startFiles(
    t,
    {
      '/': (req, res) => answer(page([link(`${site.url}/a.css`), body()]))(req, res),
      '/a.css': 'p{color:teal}',
    },
    { tls },
  );
  const ca = join(t.testdir({ 'ca.pem': tls.cert }), 'ca.pem');
  const { status, stdout, stderr } = await check(t, [site.url], { HOISTWAY_ORIGIN_CA: ca });
  t.equal(status, 0, 'over HTTPS', { stdout, stderr });
  t.match(stdout, /\/ +same +[\d,]+ → [\d,]+ ms +1 → 0/);
  t.equal(site.requests.filter(({ url }) => url === '/').length, 2, 'asked once for each device');
});

t.test(
  'a global that records a race, and a script that is inlined, are no difference',
  async (t) => {
    // Hoistway takes this for the emoji loader, and moves it past the scripts that hold the parser.
    const loader = `<script>window._wpemojiSettings = {};
    document.head.append(Object.assign(document.createElement('script'), { src: '/racer.js' }));
    </script>`;
    const site = await startFiles(t, {
      '/': page([loader + script('/step.js'), '<p>Text</p>']),
      '/inlined': page([script('/root.js'), '<p>Text</p>']),
      '/root.js': scriptFile(`document.documentElement.className = 'dark';`),
      '/racer.js': scriptFile(`window.wasParsed = document.readyState !== 'loading';`),
      '/step.js': scriptFile(`if ((window.steps = (window.steps ?? 0) + 1) < 30)
      document.write('<script src="/step.js?' + steps + '"></script>');`),
    });
    const args = [site.url, `${site.url}/inlined`, '--json'];
    const { status, stdout, stderr } = await check(t, args, IN_SHELL);
    t.equal(status, 0, 'they are the same', { stderr });
    t.match(JSON.parse(stdout).pages, [
      { changes: { scripts: 1 } },
      { changes: { inlineScripts: 1 } },
    ]);
  },
);

t.test('every address has a line, and the verdict comes before the times', async (t) => {
  const site = await startFiles(t, {
    '/': page(['<script src="http://cdn.test/a.js"></script>']),
    '/old': answer('', { location: '/' }, 301),
  });
  const { status, stdout } = await check(t, [site.url, `${site.url}/old`], IN_SHELL);
  t.equal(status, 0);
  t.match(
    stdout,
    /^The page looks and works the same.*\n\nPage .*\n\/ +same .*\n\/old → \/ +same /,
  );
  t.match(stdout, /still waits for:\n.*cdn\.test\/a\.js\n.*One file blocks.*another host/);
});

t.test('a page that cannot be checked exits with 2, and never passes for the same', async (t) => {
  const site = await startFiles(t, {
    '/a.css': 'p{}',
    '/picky': (req, res) =>
      answer(page(['']), {}, /Mobile/.test(req.headers['user-agent']) ? 403 : 200)(req, res),
    '/limited': page([link('/busy.css')]),
    '/busy.css': answer('', {}, 429),
    '/moving': page(['<script>location = "/picky"</script>']),
  });
  const paths = ['/a.css', '/picky', '/limited', '/moving', '/limited?hoistway=off'];
  const urls = paths.map((path) => site.url + path);
  const { status, stdout, stderr } = await check(t, urls, IN_SHELL);
  t.equal(status, 2);
  t.equal(stdout.match(/ unchecked$/gm).length, urls.length);
  t.match(
    stderr,
    /not HTML.*answers a phone with status 403.*busy.css with status 429.*moves on to.*has \?hoistway=off/s,
  );
});

t.test('a page that would only be compared with itself, or unstyled, is unchecked', async (t) => {
  const site = await startFiles(t, {
    '/': page([link('/a.css')]),
    '/a.css': answer('', {}, 403),
    '/sitemap.xml': (req, res) =>
      answer(`<urlset><url><loc>${site.url}/</loc></url></urlset>`)(req, res),
  });
  const unstyled = await check(t, [site.url, `${site.url}/none`, '--sitemap']);
  t.equal(unstyled.status, 2);
  t.match(unstyled.stderr, /a.css with status 403.*none answers with status 404/s);
  const owner = await check(t, [site.url, '--cookie', 'wordpress_logged_in_1=x']);
  t.equal(owner.status, 2);
  t.match(owner.stderr, /logged in.*private window/);
});
