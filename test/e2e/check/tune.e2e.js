import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { parse } from 'yaml';
import { integrityOf } from '../../../dist/digest.js';
import { run, startFiles } from '../../check/sites.js';
import { link, page } from '../../rewrite/passes/rewriting.js';
import { answer } from '../../support/servers.js';
import { check, environment, script, scriptFile } from './support.js';

const text = `<p>${'Some text. '.repeat(60)}</p>`;
/** Too long to inline, so that it blocks until it is trusted. */
const long = (code) => `${code}/*${'padding '.repeat(8000)}*/`;

async function tuned(t, code, { head = '', body = '', delayMs = 0 } = {}) {
  const html = answer(
    page([link('/a.css') + script('/wp-content/plugins/p/a.js') + head, text + body]),
  );
  const site = await startFiles(t, {
    '/': (req, res) => setTimeout(html, delayMs, req, res),
    '/next/': page([link('/a.css'), text]),
    '/a.css': 'p{margin:0}.dark p{color:white}',
    '/wp-content/plugins/p/a.js': scriptFile(long(code)),
  });
  const out = join(t.testdir(), 'hoistway.yaml');
  const { status, stderr } = await run(
    t,
    ['tune', site.url, '--block-other-hosts', '--out', out],
    environment,
  );
  t.equal(status, 0, 'it ends well', { stderr });
  const file = readFileSync(out, 'utf8');
  return { site, out, file, settings: parse(file) };
}

t.test(
  'a harmless script is trusted, a slow site gets stored, warmed and prefetched pages, and check agrees',
  async (t) => {
    const code = 'window.width = window.innerWidth;';
    const { site, out, file, settings } = await tuned(t, code, {
      delayMs: 200,
      body: '<a href="/next/">Next</a>',
    });
    t.same(settings, {
      move: { trust: [integrityOf(long(code))] },
      pageCache: { enabled: true },
      warm: { enabled: true },
      prefetch: { enabled: true },
    });
    t.match(file, /# Prefetching: on the next page, \/next\/, LCP \d+ to \d+ ms/);
    t.match(file, /# Trusting .*a\.js \(p\): on \/ FCP \d+/);
    t.match(await check(t, [site.url, '--config', out]), {
      status: 0,
      stdout: /answered from the page cache.*A next page, \/next\/, paints/s,
    });
  },
);

t.test('a script that changes the first paint is tried, and left out', async (t) => {
  const { file, settings } = await tuned(
    t,
    "document.documentElement.setAttribute('class', innerWidth > 0 ? 'dark' : '');",
  );
  t.same(settings, {});
  t.match(file, /Left out for \S+ Trusting.*But.*differed/s);
});

t.test('a script that holds a request back until consent is never trusted', async (t) => {
  const holder =
    "new MutationObserver(() => document.querySelector('img')?.remove()).observe(document, { subtree: true, childList: true });";
  const { file } = await tuned(t, holder, {
    body: '<img loading="lazy" src="https://tracker.test/a.gif">',
  });
  t.notMatch(file, /trust/i);
});
