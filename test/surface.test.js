// Programs and deployments are written against each line of surface.txt. Add lines; never remove one.
import { readFileSync } from 'node:fs';
import * as exported from 'hoistway';
import t from 'tap';
import { fields } from '../dist/config/fields.js';
import { imageReasons } from '../dist/features/images/order.js';
import { cacheReasons } from '../dist/features/page-cache/rules/reasons.js';
import { pageReasons } from '../dist/reasons.js';
import { scriptReasons, sheetReasons } from '../dist/rewrite/reasons.js';
import { startSite } from '../demo/site.js';
import { run } from './check/sites.js';
import { FREE_PORTS, launch } from './cli/command.js';

const read = (path) => readFileSync(new URL(path, import.meta.url), 'utf8');
const found = (text, pattern) => [...new Set([...text.matchAll(pattern)].map(([, name]) => name))];

async function flags(t) {
  const help = async (...command) => (await run(t, [...command, '--help'])).stdout;
  const lines = [];
  for (const command of [
    '',
    ...found((await help()).split('Commands:')[1].split('\n\n')[0], /^ {2}(\w+)/gm),
  ]) {
    const names = found(await help(...(command ? [command] : [])), /^ {2}(?:-\w, )?(--[\w-]+)/gm);
    lines.push(
      ...names.map((name) => `flag ${['hoistway', command, name].filter(Boolean).join(' ')}`),
    );
  }
  return lines;
}

async function served(t) {
  const site = await startSite();
  t.teardown(() => site.close());
  const { line } = launch(t, ['--origin', site.url, ...FREE_PORTS], {
    env: {
      HOISTWAY_CACHE_WAIT_MS: '60000',
      HOISTWAY_PAGE_CACHE_ENABLED: 'true',
      HOISTWAY_CONVERT_ENABLED: 'true',
      HOISTWAY_FIELD_ENABLED: 'true',
      HOISTWAY_FIELD_HOLDBACK: '0',
      HOISTWAY_FIRST_SCREEN_ENABLED: 'true',
      HOISTWAY_PREFETCH_ENABLED: 'true',
      HOISTWAY_WARM_ENABLED: 'true',
    },
  });
  const { proxy, admin } = JSON.parse(await line('listening'));
  const { headers } = await fetch(proxy);
  await line('"request"');
  const lines = ['x-hoistway', 'server-timing', 'etag', 'cache-status', 'age']
    .filter((name) => headers.has(name))
    .map((name) => `header ${name}`);
  for (const route of ['GET /', 'GET /healthz', 'GET /readyz', 'GET /metrics', 'POST /purge']) {
    const [method, path] = route.split(' ');
    if ((await fetch(admin + path, { method })).ok) lines.push(`route ${route}`);
  }
  const metrics = await (await fetch(`${admin}/metrics`)).text();
  return [
    ...lines,
    ...found(metrics, /^# TYPE (hoistway_.*)$/gm).map((name) => `metric ${name}`),
    ...found(metrics, /^(hoistway_\w+\{(?!le=)\w+)=/gm).map((name) => `label ${name}}`),
  ];
}

t.test('the public surface is the one that is pinned', async (t) => {
  const types = read('../dist/index.d.ts');
  const surface = [
    ...Object.keys(exported).map((name) => `export ${name}`),
    ...[
      ...found(types, /[{,] type (\w+)/g),
      ...found(types, /^export type \{ (.*) \}/gm).flatMap((list) => list.split(', ')),
    ].map((name) => `type ${name}`),
    ...(await flags(t)),
    ...[...fields.values()].map(({ name, variable }) => `setting ${name} ${variable}`),
    ...(await served(t)),
    ...Object.keys(cacheReasons).map((name) => `cache reason ${name}`),
    ...Object.keys(imageReasons).map((name) => `image reason ${name}`),
    ...Object.keys(pageReasons).map((name) => `page reason ${name}`),
    ...Object.keys(sheetReasons).map((name) => `sheet reason ${name}`),
    ...Object.keys(scriptReasons).map((name) => `script reason ${name}`),
  ];
  t.strictSame(surface.sort(), read('surface.txt').trim().split('\n'));
});
