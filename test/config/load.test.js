import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { rootCertificates } from 'node:tls';
import t from 'tap';
import { loadSettings } from '../../dist/config/load.js';

const origin = 'http://127.0.0.1:8000';
const directory = t.testdir({
  'ca.pem': rootCertificates[0],
  'notes.txt': 'no certificate',
  'damaged.pem': '-----BEGIN CERTIFICATE-----\nAAAA\n-----END CERTIFICATE-----\n',
});
const file = join(directory, 'settings.yaml');

function fromFile(content, sources = { flags: { origin } }) {
  writeFileSync(file, content);
  return loadSettings({ file, ...sources });
}
const fromVariables = (environment) =>
  loadSettings({ environment: { HOISTWAY_ORIGIN: origin, ...environment } });

t.test('flags win over variables, and variables over the file', async (t) => {
  const settings = fromFile(`origin: ${origin}/\nport: 1\nadmin: {host: "::1", port: 1}`, {
    flags: { port: '3' },
    environment: { HOISTWAY_PORT: '2', HOISTWAY_ADMIN_PORT: '2' },
  });
  t.has(settings, { origin, port: 3, admin: { host: '::1', port: 2 } });
});

t.test('HOISTWAY_CONFIG names the file, unless the flag does', async (t) => {
  t.equal(
    fromFile('port: 5', { environment: { HOISTWAY_CONFIG: 'x', HOISTWAY_ORIGIN: origin } }).port,
    5,
  );
  t.equal(fromVariables({ HOISTWAY_CONFIG: file }).port, 5);
});

t.test('variables are read as the kind that their setting takes', async (t) => {
  const settings = fromVariables({
    HOISTWAY_HOIST_ORDER: 'Served\r',
    HOISTWAY_DEDUPE_ENABLED: 'off',
    HOISTWAY_INLINE_BUDGET: '0',
    HOISTWAY_EXCLUDE: 'slider, */forms/*',
    HOISTWAY_TRUSTED_PROXIES: '[]',
    HOISTWAY_CACHE_HOSTS: '["CDN.example.com"]',
    HOISTWAY_PORT: '',
  });
  t.hasStrict(settings, {
    hoist: { order: 'served' },
    dedupe: { enabled: false },
    inline: { budget: 0 },
    exclude: ['slider', '*/forms/*'],
    cache: { hosts: ['cdn.example.com'] },
    port: 8080,
  });
  t.same(settings.trustedProxies, []);
});

t.test('the variables that Kubernetes makes for a Service are ignored', async (t) => {
  const links = ['HOISTWAY', 'HOISTWAY_ADMIN'].flatMap((service) => [
    [`${service}_SERVICE_HOST`, '10.0.0.1'],
    [`${service}_SERVICE_PORT`, '80'],
    [`${service}_SERVICE_PORT_HTTP`, '80'],
    [`${service}_PORT`, 'tcp://10.0.0.1:80'],
    [`${service}_PORT_80_TCP`, 'tcp://10.0.0.1:80'],
    [`${service}_PORT_80_TCP_PROTO`, 'tcp'],
    [`${service}_PORT_80_TCP_PORT`, '80'],
    [`${service}_PORT_80_TCP_ADDR`, '10.0.0.1'],
  ]);
  t.strictSame(fromVariables(Object.fromEntries(links)), fromVariables({}));
});

t.test('a file reads the same however it was saved', async (t) => {
  const yaml = '# café\nexclude:\n  - thème\nhoist:\n  order: served\n';
  const json = JSON.stringify({ exclude: ['thème'], hoist: { order: 'served' } }, null, '\t');
  const expected = fromFile(yaml);
  t.has(expected, { exclude: ['thème'], hoist: { order: 'served' } });
  for (const text of [yaml, json].flatMap((each) => [each, each.replaceAll('\n', '\r\n')])) {
    for (const marked of [text, `\uFEFF${text}`]) {
      const utf16 = Buffer.from(marked, 'utf16le');
      for (const bytes of [marked, utf16, Buffer.from(utf16).swap16()]) {
        t.strictSame(fromFile(bytes), expected);
      }
    }
  }
});

t.test('an empty file or section sets nothing', async (t) => {
  for (const text of ['', '---\n', 'cache:\n  # waitMs: 1\nexclude:\n']) {
    t.strictSame(fromFile(text), fromVariables({}));
  }
});

t.test('a path in a file is relative to that file', async (t) => {
  t.equal(fromFile('originCa: ca.pem').originCa, join(directory, 'ca.pem'));
});

t.test('a fault in a file is named with its line and the mend', async (t) => {
  for (const [content, message] of [
    ['port: 1\nhoist:\n  ordre: served', /yaml, line 3: hoist.ordre is not .* mean hoist.order\?$/],
    ['budget: 1', /Did you mean inline\w*.budget or inline\w*.budget\?$/],
    ['trusted_proxies: []', /Did you mean trustedProxies\?$/],
    ['zebra: 1', /zebra is not a setting. Remove it/],
    ['hoist: false', /hoist is a section.*enabled, order/],
    ['hoist:\n  order: late', /line 2: hoist.order is "late".* one of wordpress, served\.$/],
    ['inline: {budget: 40KB}', /inline.budget is "40KB".* without a unit/],
    ['inline: {budget: -1}', /at least 0/],
    ['port: 1\nport: 2', /line 2: This key is given twice/],
    ['admin.port: 1\nadmin: {port: 2}', /line 2: admin.port is given twice/],
    ['admin:\n\tport: 1', /line 2: Indent with spaces/],
    ['exclude:\n  - */forms/*', /starts with \* in quotes/],
    ['{"port": 1', /Not valid YAML or JSON/],
    ['admin:\n\u00A0\u00A0port: 1\n\u00A0\u00A0prot: 2', /line 3: admin.prot is not a setting/],
    ['```yaml\nport: 1\n```', /line 1: .*Markdown/],
    ['// ports\n{\n"port": 1\n}', /line 1: Start a comment with #/],
    ['port=1', /"name: value"/],
    [Buffer.from('exclude: [thème]', 'latin1'), /Save the file as UTF-8/],
    ['originCa: absent.pem', /originCa is .*no such file/],
    ['originCa: notes.txt', /no BEGIN CERTIFICATE/],
    ['originCa: damaged.pem', /is damaged/],
  ]) {
    t.throws(() => fromFile(content), { name: 'HoistwayError', message }, String(message));
  }
  t.throws(() => loadSettings({ file: directory }), { message: /it is a directory/ });
});

t.test('a wrong variable is named with the mend', async (t) => {
  for (const [name, value, message] of [
    ['ORIGIN', '', /^origin is not set/],
    ['ORIGIN', 'localhost:8000', /^HOISTWAY_ORIGIN: origin is .*http:\/\/ or https:\/\//],
    ['ORIGIN', `${origin}/blog`, /without a path.*use http:\/\/127.0.0.1:8000\.$/],
    ['ORIGIN', `${origin}?a`, /without a path or query/],
    ['ORIGIN', 'http://me:secret@site.test', /^(?!.*secret).*without a user name/],
    ['PORT', '65536', /from 0 to 65535/],
    ['HOST', 'localhost:80', /without a port/],
    ['INLINE_BUDGET', '40.000', /plain digits/],
    ['HOIST_ENABLED', 'maybe', /true or false/],
    ['TRUSTED_PROXIES', '::1,10.0.0.0/33', /trustedProxies has "10.0.0.0\/33"/],
    ['CACHE_HOSTS', 'https://cdn.example.com', /without a scheme/],
    ['BYPASS_PATHS', 'checkout', /starts with \//],
    ['ADMINPORT', '1', /Did you mean HOISTWAY_ADMIN_PORT\?$/],
  ]) {
    const expected = { code: 'HOISTWAY_BAD_SETTING', message };
    t.throws(() => fromVariables({ [`HOISTWAY_${name}`]: value }), expected, `${name}=${value}`);
  }
});
