import t from 'tap';
import { answer, request, startOrigin } from '../support/servers.js';
import { startWatched } from './stack.js';

const ADS = '/wp-content/plugins/ads/a.js';
const script = (text, headers) => answer(text, { 'content-type': 'text/javascript', ...headers });
const page = (src) =>
  answer(`<!doctype html><head><script src="${src}" id="ads-js"></script></head><body><p>Hi`, {
    'content-type': 'text/html; charset=utf-8',
  });
const origin = await startOrigin(t, {
  '/free': page('/lib.js'),
  '/held': page(ADS),
  '/sealed': page('/sealed.js'),
  '/cold': page('/never.js'),
  '/lib.js': script('var lib'),
  '/sealed.js': script('document.write("a")', { 'cache-control': 'no-transform' }),
  [ADS]: script('var a;\ndocument.write(document.currentScript.src)'),
  '/never.js': () => undefined,
});
const outcome = async ({ proxy }, path) => (await request(proxy, path)).headers['x-hoistway'];

t.test('a page whose blockers stayed says so, and the status page names the cause', async (t) => {
  const stack = await startWatched(t, origin);
  t.equal(await outcome(stack, '/free'), 'rewritten; move=1');
  t.equal(await outcome(stack, '/held'), 'skipped; reason=nothing-to-do; blocking=1');
  const { text } = await request(stack.admin, '/');
  t.match(text, 'One file still blocks the first paint.');
  t.match(text, /\(ads\): It writes to the document\. See line 2: document\.write\./);
});

t.test('a script that may not be transformed is not inlined', async (t) => {
  t.match(await outcome(await startWatched(t, origin), '/sealed'), /^skipped.*blocking=1$/);
});

t.test('a page with a file that is not cached yet says pending', async (t) => {
  t.match(
    await outcome(await startWatched(t, origin, { cache: { waitMs: 0 } }), '/cold'),
    /; pending$/,
  );
});
