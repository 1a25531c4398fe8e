import t from 'tap';
import { Policy } from '../../dist/html/policy.js';

const page = new URL('https://site.test/');
const policy = (...values) => new Policy(values, page);

t.test('inline styles need the leave of every policy', async (t) => {
  for (const [value, allowed, nonce] of [
    ['img-src *', true],
    ["default-src 'self'", false],
    ["default-src 'none'; STYLE-SRC 'Unsafe-Inline'", true],
    ["style-src 'unsafe-inline'; style-src-elem 'self'", false],
    ["style-src 'self'; style-src 'unsafe-inline'", false],
    ["style-src 'unsafe-inline', default-src *", false],
    ["style-src 'unsafe-inline' 'sha256-a'", false],
    ["style-src 'nonce-aB'", true, 'aB'],
    ["style-src 'nonce-aB'", false, 'ab'],
  ]) {
    t.equal(policy(value).allowsInline('style', nonce), allowed, value);
  }
});

t.test('strict-dynamic and a sandbox rule out inline scripts', async (t) => {
  t.ok(policy("script-src 'unsafe-inline'").allowsInline('script'));
  t.notOk(policy("script-src 'unsafe-inline' 'strict-dynamic'").allowsInline('script'));
  t.notOk(policy('sandbox allow-forms').allowsInline('script'));
});

t.test('a sheet has to match a source', async (t) => {
  for (const [source, href, allowed] of [
    ["'self'", '/a.css', true],
    ["'self'", 'https://site.test:8443/a.css', false],
    ["'none'", '/a.css', false],
    ['http:', '/a.css', true],
    ['*.site.test', '/a.css', false],
    ['*.site.test', 'https://cdn.site.test/a.css', true],
    ['site.test/css/', '/css/a.css', true],
    ['site.test/css', '/css/a.css', false],
    ['site.test/c%73s/', '/css/a.css', true],
    ['site.test/css%2Fa.css', '/css/a.css', false],
    ['https://192.0.2.1', 'https://192.0.2.1/a.css', false],
    ['https://site.test:443', '/a.css', true],
    ['site.test:*', 'https://site.test:8443/a.css', true],
  ]) {
    t.equal(
      policy(`style-src ${source}`).allowsSheet(new URL(href, page)),
      allowed,
      `${source} ${href}`,
    );
  }
});
