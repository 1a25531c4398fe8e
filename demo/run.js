import { gzipSync } from 'node:zlib';
import { parse } from 'parse5';
import { createLogger } from '../dist/cli/logger.js';
import { loadSettings } from '../dist/config/load.js';
import { createProxy } from '../dist/library/server.js';
import { startSite } from './site.js';

const site = await startSite();
// A cold start on a busy machine can outlast the usual wait, and the first page is the one shown.
const settings = loadSettings({
  flags: { origin: site.url, 'cache.waitMs': '5000', 'log.level': 'warn' },
});
const proxy = await createProxy(settings, await createLogger(settings.log));
// Any free port, so that the demo starts whatever else is running.
const url = await proxy.listen({ host: '127.0.0.1', port: 0 });

const before = await measure(site.url);
const after = await measure(url);
const row = (label, left, right) =>
  `  ${label.padEnd(34)}${String(left).padStart(8)}${String(right).padStart(10)}`;

console.log(`
  The sample site    ${site.url}/
  Through Hoistway   ${url}/

${row('The front page', 'origin', 'Hoistway')}
${row('Stylesheet requests that block', before.blocking, after.blocking)}
${row('Script requests that block', before.scripts, after.scripts)}
${row('Styles late in the body', before.late, after.late)}
${row('HTML, gzipped bytes', before.bytes, after.bytes)}

  X-Hoistway: ${after.outcome}

Open both and compare their source. Ctrl+C stops the demo.`);

async function measure(address) {
  const response = await fetch(address);
  const html = await response.text();
  const styles = [...stylesIn(parse(html))];
  return {
    blocking: styles.filter((style) => style.blocking).length,
    scripts: html.slice(0, html.indexOf('</head>')).match(/<script src/g)?.length ?? 0,
    late: styles.filter((style) => style.late).length,
    bytes: gzipSync(html).length,
    outcome: response.headers.get('x-hoistway'),
  };
}

function* stylesIn(node, late = false) {
  const attribute = (name) => node.attrs.find((each) => each.name === name)?.value;
  if (node.tagName === 'style' && attribute('data-hoistway') !== 'gate')
    yield { late, blocking: false };
  if (node.tagName === 'link' && attribute('rel') === 'stylesheet') {
    const isFetched = attribute('type') !== 'hoistway';
    if (isFetched)
      yield { late, blocking: ['all', 'screen'].includes(attribute('media') ?? 'all') };
  }
  for (const child of node.childNodes ?? [])
    yield* stylesIn(child, late || node.tagName === 'body');
}
