import { join } from 'node:path';
import t from 'tap';
import { link, page } from '../../rewrite/passes/rewriting.js';
import { answer } from '../../support/servers.js';
import { checked, IN_SHELL } from './support.js';

t.test(
  'a blank page gets a warning and no times, and hooks are not dropped silently',
  async (t) => {
    const hook = "export const transform = (page) => page.appendToBody('Added');";
    const file = join(t.testdir({ 'hook.mjs': hook }), 'hook.mjs');
    const env = { ...IN_SHELL, HOISTWAY_HOOKS_MODULES: file };
    const files = { '/': page([link('/a.css'), '']) };
    const without = await checked(t, files, [], env);
    t.match(without, {
      status: 0,
      speed: undefined,
      stderr: /hooks were not run.*--hooks/,
      notes: [/hooks/],
      pages: [{ untimed: /blank at the origin/, before: undefined }],
    });
    t.match(await checked(t, files, ['--hooks'], env), {
      status: 1,
      pages: [{ causes: [{ pass: 'hooks' }] }],
    });
  },
);

t.test('the page cache is tried, and a page that differs by visitor is found', async (t) => {
  const greeting = (req, res) =>
    answer(
      page(['', `<p>${req.headers['accept-language']?.startsWith('de') ? 'Hallo' : 'Hello'}</p>`]),
    )(req, res);
  const env = { ...IN_SHELL, HOISTWAY_PAGE_CACHE_ENABLED: 'true' };
  const found = await checked(t, { '/': greeting }, [], env);
  t.match(found, {
    status: 1,
    pages: [
      {
        pageCache: { stored: true, differs: true },
        causes: [{ setting: 'pageCache.enabled: false' }],
      },
    ],
  });
});

t.test('a refused prefetch is no difference', async (t) => {
  const links = '<a href="/cart/" style="display:block;height:600px">Cart</a>'.repeat(4);
  const env = { HOISTWAY_PAGE_CACHE_ENABLED: 'true', HOISTWAY_PREFETCH_ENABLED: 'true' };
  // The answer to this keeps the pointer on the link, and the page at rest.
  const body = `<a id="stay" href="/cart/" onclick="import('/slow.js').catch(Object); return false">Stay</a>`;
  const slow = (request, response) => setTimeout(answer(''), 900, request, response);
  const files = { '/': page([link('/a.css'), body + links]), '/slow.js': slow };
  t.match(await checked(t, files, ['--click', '#stay'], env), { status: 0, verdict: 'same' });
});
